import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Long enough to keep buffers warm between the requests of one client, and short enough to give a burst's memory back. */
const IDLE_MS = 3000;

let collect: (() => void) | undefined;

/** WebAssembly memory goes back only when it is collected, and an idle thread never collects by itself. */
export function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc') as () => void;
  collect();
}

/** Returns a function to call on activity; `tidy` runs once there has been none for a while. */
export function whenIdle(tidy: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    timer ??= setTimeout(tidy, IDLE_MS).unref();
    timer.refresh();
  };
}
