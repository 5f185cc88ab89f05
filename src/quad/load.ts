import { createRequire } from 'node:module';
import type * as forms from './index.js';

export type QuadForms = typeof forms;

let loaded: QuadForms | undefined;

/** Loaded on first use: few callers want them, and they would add some 70 ms to the start of every thread. */
export function quadForms(): QuadForms {
  loaded ??= createRequire(import.meta.url)('./index.js') as QuadForms;
  return loaded;
}
