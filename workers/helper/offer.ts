import type { Call } from '../../src/linalg/backend/native/library.js';

// The shared word holds an open offer's number, which is positive, or one of these.
export const NO_OFFER = 0;
export const TAKEN = -1;
export const DONE = -2;
export const FAILED = -3;

export interface HelperSetup {
  readonly libraryPath: string;
  readonly word: Int32Array;
  /** A shared word that turns from 0 once the thread has loaded the library, or has failed to. */
  readonly started: Int32Array;
}

/** Its addresses are valid only for whoever replaces `number` in the shared word. */
export interface Offer {
  readonly number: number;
  readonly calls: readonly Call[];
}
