import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { lacks } from '../helpers/environment.js';

/** Debian's liblapack64-3. It stops the process at the first call that it finds wrong. */
const WIDE_LAPACK = (existsSync('/usr/lib') ? readdirSync('/usr/lib') : [])
  .map((folder) => `/usr/lib/${folder}/lapack64/liblapack64.so.3`)
  .find(existsSync);

describe.skipIf(lacks('liblapack64-3', WIDE_LAPACK !== undefined))('a LAPACK with 64-bit integers', () => {
  it('is refused, with the reason', () => {
    expect(() => chooseBackend('native', WIDE_LAPACK)).toThrow('it takes 64-bit integers; 32-bit ones are needed');
  });

  it('leaves `auto` with the embedded backend', () => {
    const { backend, fallback } = chooseBackend('auto', WIDE_LAPACK);
    expect(backend.name).toBe('embedded');
    expect(fallback).toContain('64-bit integers');
  });
});
