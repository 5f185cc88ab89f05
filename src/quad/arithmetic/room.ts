/** The quadruple kernel, and its memory as a stack. Addresses stay good as it grows, but views do not. */
import { Kernel } from '../../kernels/kernel.js';

/** A number in the working form of `src/kernels/quad/number.ts`. */
export const NUMBER_BYTES = 24;
const REGISTER_BYTES = 4 * NUMBER_BYTES;
const LEAST_GROWTH_BYTES = 256 << 10;

type Address = number;
/** A vector's first number, and the bytes to the next. */
type Run = [at: Address, step: number];

/** `src/kernels/quad`, which documents them. */
interface QuadExports {
  add(x: Address, y: Address, flip: number, out: Address): void;
  multiply(x: Address, y: Address, out: Address): void;
  divide(x: Address, y: Address, out: Address): void;
  squareRoot(x: Address, out: Address): void;
  unpack(...args: [from: Address, ...Run, count: number]): void;
  pack(...args: [...Run, to: Address, count: number]): void;
  addValues(...args: [...Run, count: number]): void;
  addProducts(...args: [...Run, ...Run, count: number, flip: number]): void;
  total(out: Address): void;
  copy(...args: [...Run, ...Run, count: number, power: number, flip: number]): void;
  swap(...args: [...Run, ...Run, count: number]): void;
  addTo(...args: [...Run, ...Run, count: number, flip: number]): void;
  addMultiple(...args: [factor: Address, ...Run, ...Run, count: number]): void;
  multiplyBy(...args: [...Run, ...Run, count: number, parts: number]): void;
  divideBy(...args: [divisor: Address, ...Run, count: number]): void;
  rotate(...args: [c: Address, ...Run, ...Run, count: number]): void;
  dot(
    ...args: [
      ...Run,
      ...Run,
      count: number,
      parts: number,
      conjugate: number,
      flip: number,
      start: Address,
      out: Address,
    ]
  ): void;
  runningSums(...args: [...Run, count: number]): void;
  largest(...args: [...Run, count: number, parts: number]): number;
  measureLine(...args: [...Run, count: number, sizes: Address]): number;
  sliceLine(
    ...args: [...Run, count: number, unit: number, slices: number, bits: number, to: Address, sliceStep: number]
  ): void;
  joinRow(
    ...args: [...Run, levels: number, bits: number, unit: number, units: Address, ...Run, count: number, mode: number]
  ): void;
}

export interface Room {
  readonly kernel: QuadExports;
  /** All of the memory. */
  readonly words: Int32Array;
  /** Four numbers, through which scalars pass. */
  readonly registers: Address;
}

let current: Room | undefined;
let used = REGISTER_BYTES;

const kernel = new Kernel<QuadExports>('quad', undefined, () => {
  current = undefined;
});

function grow(): Room {
  const { exports, buffer, base } = kernel.reserve(used + LEAST_GROWTH_BYTES);
  current = { kernel: exports, words: new Int32Array(buffer), registers: base };
  return current;
}

export function room(): Room {
  return current ?? grow();
}

/** Memory with anything in it, until the `scoped` call round this one ends. */
export function reserve(bytes: number): Address {
  const { registers, words } = room();
  const address = registers + used;
  used += 16 * Math.ceil(bytes / 16);
  if (registers + used > words.byteLength) grow();
  return address;
}

/** Runs `work`, and frees all that it reserved. */
export function scoped<T>(work: () => T): T {
  const before = used;
  try {
    return work();
  } finally {
    used = before;
  }
}
