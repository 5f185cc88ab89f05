import { type DType, isComplex } from '../array/dtype.js';
import { type Shape, sizeOf } from '../array/nd-array.js';
import { Kernel } from '../kernels/kernel.js';
import { copyDoubles } from './backend/matrix.js';
import { itemIndex, type Operand } from './operand.js';

/** The routines of `src/kernels/stack`, each with the real and the complex order up to which it beats a backend. */
const MOST_ORDERS = {
  solve: [56, 40],
  solveChol: [48, 32],
  inv: [48, 40],
  det: [48, 40],
  pinv: [48, 40],
  lstsq: [32, 24],
  cholesky: [48, 40],
  qr: [48, 40],
  eigh: [10, 5],
  svd: [10, 6],
  matmul: [28, 12],
} as const;
type Name = keyof typeof MOST_ORDERS;

/** As in `src/kernels/stack/frame.ts`. */
const MOST_ELEMENTS = 4096;
const FIRST_OUTPUT_SLOT = 2;
/** Operands and outputs of this many doubles stay in the second-level cache together. */
const WINDOW_DOUBLES = 16 << 10;

interface StackExports extends Record<Name, (count: number, settled: number) => void> {
  configure(complex: boolean, m: number, n: number, k: number, flag: boolean, limit: number): void;
  bind(slot: number, address: number, doubles: number, step: number, isReal: boolean): void;
}

const kernel = new Kernel<StackExports>('stack');

/** A routine of the kernel, for m x n matrices. Its comment there says what it takes `k`, `flag` and `limit` for. */
export interface SmallRoutine<Output extends string = string> {
  readonly name: Name;
  readonly m: number;
  readonly n: number;
  readonly k?: number;
  /** What decides whether the kernel is the faster way; the lesser of m and n by default. */
  readonly order?: number;
  readonly flag?: boolean;
  readonly limit?: number;
  /** In the kernel's order. */
  readonly outputs: readonly Output[];
}

interface Stack {
  readonly batch: Shape;
  readonly parts: number;
  readonly operands: readonly Operand[];
  readonly outputs: readonly { name: string; type: DType; size: number; all: Float64Array }[];
}

/** Copies the items for `count` positions from `first` on, and returns how many doubles apart they are. */
function gather(
  operand: Operand,
  batch: Shape,
  first: number,
  count: number,
  memory: Float64Array,
  at: number,
): number {
  const { all, size } = operand;
  if (all.length === size) {
    memory.set(all, at);
    return 0;
  }
  if (all.length === size * sizeOf(batch)) copyDoubles(all, first * size, memory, at, count * size);
  else
    for (let item = 0; item < count; item++)
      copyDoubles(all, itemIndex(operand.batch, batch, first + item) * size, memory, at + item * size, size);
  return size;
}

/**
 * A walk's `advance`, which takes small matrices through the kernel a window at a time. The kernel settles a matrix only
 * if it is finite, well within range and as well conditioned as its method needs. Undefined if they are not small.
 */
export function smallStack(routine: SmallRoutine, stack: Stack): ((at: number) => number) | undefined {
  const { name, m, n, k = 0, flag = false, limit = 0, order = Math.min(m, n) } = routine;
  const { batch, parts, operands, outputs } = stack;
  const sizes = [...operands, ...outputs].map(({ size }) => size);
  if (order > MOST_ORDERS[name][parts - 1] || Math.max(...sizes) > MOST_ELEMENTS * parts) return undefined;
  const total = sizeOf(batch);
  const doubles = sizes.reduce((sum, size) => sum + size);
  const most = Math.min(2 * Math.ceil(WINDOW_DOUBLES / doubles / 2), total);
  let [first, end] = [0, 0];
  let settled: Uint8Array = new Uint8Array();

  const runWindow = (): void => {
    const { exports, buffer, base } = kernel.reserve(most * (8 * doubles + 1));
    const memory = new Float64Array(buffer);
    const count = end - first;
    let at = base / 8;
    exports.configure(parts === 2, m, n, k, flag, limit);
    for (const [slot, operand] of operands.entries()) {
      exports.bind(slot, 8 * at, operand.size, gather(operand, batch, first, count, memory, at), false);
      at += count * operand.size;
    }
    let read = at;
    for (const output of outputs) {
      const slot = FIRST_OUTPUT_SLOT + routine.outputs.indexOf(output.name);
      exports.bind(slot, 8 * at, output.size, output.size, !isComplex(output.type));
      at += count * output.size;
    }
    exports[name](count, 8 * at);
    // A copy, since the matrices that are left may bring another stack through the kernel.
    settled = new Uint8Array(buffer, 8 * at, count).slice();
    for (const { all, size } of outputs) {
      copyDoubles(memory, read, all, first * size, count * size);
      read += count * size;
    }
  };
  return (at) => {
    if (at === end) {
      [first, end] = [at, Math.min(at + most, total)];
      runWindow();
    }
    const left = settled.indexOf(0, at - first);
    return (left < 0 ? end : first + left) - at;
  };
}
