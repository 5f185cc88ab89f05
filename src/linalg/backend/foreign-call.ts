/** Told when this thread enters and leaves native code, where it cannot be stopped. Either may throw to end the job. */
export interface ForeignCallGuard {
  enter(): void;
  leave(): void;
}

let guard: ForeignCallGuard | undefined;

export function guardForeignCalls(next: ForeignCallGuard | undefined): void {
  guard = next;
}

/** Every call into the native library goes through here. */
export function foreignCall<T>(call: () => T): T {
  guard?.enter();
  try {
    return call();
  } finally {
    guard?.leave();
  }
}
