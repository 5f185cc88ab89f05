import type { Session } from 'node:inspector';

/** Long enough to keep buffers warm between the requests of one client, and short enough to give a burst's memory back. */
const IDLE_MS = 3000;

let session: Session | undefined;

/**
 * WebAssembly memory goes back only when it is collected, and an idle thread is slow to collect by itself. The
 * inspector is the one public way to ask that needs no flag; this session is within the thread, and opens no port.
 */
export async function collectGarbage(): Promise<void> {
  if (!process.features.inspector) return;
  const inspector = await import('node:inspector');
  if (!session) {
    session = new inspector.Session();
    session.connect();
  }
  session.post('HeapProfiler.collectGarbage');
}

/** Returns a function to call on activity; `tidy` runs once there has been none for a while. */
export function whenIdle(tidy: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    timer ??= setTimeout(tidy, IDLE_MS).unref();
    timer.refresh();
  };
}
