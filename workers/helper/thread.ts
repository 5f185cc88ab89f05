// The entry of a helper's thread.
import { parentPort, workerData } from 'node:worker_threads';
import { Library } from '../../src/linalg/backend/native/library.js';
import { DONE, FAILED, type HelperSetup, type Offer, TAKEN } from './offer.js';

const { libraryPath, word, started } = workerData as HelperSetup;
let library: Library;
try {
  library = new Library(libraryPath);
} finally {
  Atomics.store(started, 0, 1);
  Atomics.notify(started, 0);
}

parentPort?.on('message', ({ number, calls }: Offer) => {
  if (Atomics.compareExchange(word, 0, number, TAKEN) !== number) return;
  let outcome = FAILED;
  try {
    for (const call of calls) library.call(...call);
    outcome = DONE;
  } finally {
    Atomics.store(word, 0, outcome);
    Atomics.notify(word, 0);
  }
});
