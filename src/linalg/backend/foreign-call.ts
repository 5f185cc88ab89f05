/** Told when this thread enters and leaves native code, where it cannot be stopped. Either may throw to end the job. */
export interface ForeignCallGuard {
  enter(): void;
  leave(): void;
}

let guard: ForeignCallGuard | undefined;
let isInside = false;

export function guardForeignCalls(next: ForeignCallGuard | undefined): void {
  guard = next;
}

/** Every call into the native library goes through here. Nested calls count as part of the outermost. */
export function foreignCall<T>(call: () => T): T {
  if (isInside) return call();
  guard?.enter();
  isInside = true;
  try {
    return call();
  } finally {
    isInside = false;
    guard?.leave();
  }
}
