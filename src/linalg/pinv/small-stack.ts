import { Kernel } from '../../kernels/kernel.js';

interface SmallPinvExports {
  invertStack(
    count: number,
    m: number,
    n: number,
    from: number,
    to: number,
    certified: number,
    mostBound: number,
  ): void;
}

const kernel = new Kernel<SmallPinvExports>('small-pinv');

/** Input and output stay in the second-level cache together. */
const WINDOW_DOUBLES = 16 << 10;

/** The QR route for a whole stack of small real matrices. Returns a 1 for each whose bound is below `mostBound`. */
export function invertSmallStack(
  stack: Float64Array,
  m: number,
  n: number,
  mostBound: number,
  result: Float64Array,
): Uint8Array {
  const size = m * n;
  const certified = new Uint8Array(stack.length / size);
  // Even, because the kernel works in pairs.
  const batch = 2 * Math.floor(WINDOW_DOUBLES / size / 2);
  const { exports, buffer, base } = kernel.reserve(17 * WINDOW_DOUBLES);
  const [to, flags] = [base + 8 * WINDOW_DOUBLES, base + 16 * WINDOW_DOUBLES];
  for (let first = 0; first < certified.length; first += batch) {
    const count = Math.min(batch, certified.length - first);
    new Float64Array(buffer, base).set(stack.subarray(first * size, (first + count) * size));
    exports.invertStack(count, m, n, base, to, flags, mostBound);
    result.set(new Float64Array(buffer, to, count * size), first * size);
    certified.set(new Uint8Array(buffer, flags, count), first);
  }
  return certified;
}
