/**
 * Where the library's large arrays come from. Inside `withPool` they are borrowed, and go back when their scope
 * ends. Outside it, as when the library is used on its own, they are ordinary typed arrays.
 */
import { type BufferPool, POOLED_BYTES } from './buffer-pool.js';
import type { TypedArray, TypedArrayClass } from './dtype.js';

type Keep<T> = (result: T) => Iterable<ArrayBufferView>;

let pool: BufferPool | undefined;
/** The buffers borrowed in each open scope, innermost last. */
const scopes: Set<ArrayBuffer>[] = [];

/** Arrays up to this size are cut from a slab, because a buffer of their own costs more than a tiny job's arithmetic. */
const CUT_BYTES = 1024;
const SLAB_BYTES = 16 << 10;
/** No part of a slab is given out twice, so each starts as zeros. */
let slab = new ArrayBuffer(0);
let slabUsed = 0;

function cut<T extends TypedArray>(type: TypedArrayClass<T>, length: number, bytes: number): T {
  if (slabUsed + bytes > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  const array = new type(slab, slabUsed, length);
  slabUsed += (bytes + 15) & ~15;
  return array;
}

function borrow<T extends TypedArray>(type: TypedArrayClass<T>, length: number, zeroed: boolean): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  if (pool && bytes <= CUT_BYTES) return cut(type, length, bytes);
  if (!pool || bytes < POOLED_BYTES) return new type(length);
  const used = pool.reuse(bytes);
  if (used && zeroed) new Uint8Array(used, 0, bytes).fill(0);
  const buffer = used ?? new ArrayBuffer(bytes);
  scopes[scopes.length - 1].add(buffer);
  return new type(buffer, 0, length);
}

/** An array of zeros. It may be only a part of its `buffer`. */
export function allocate<T extends TypedArray>(type: TypedArrayClass<T>, length: number): T {
  return borrow(type, length, true);
}

/** An array that may hold another request's data: only for one whose every element is written before it is read. */
export function allocateDirty<T extends TypedArray>(type: TypedArrayClass<T>, length: number): T {
  return borrow(type, length, false);
}

/** Gives back an allocated array before its scope ends. No view of it may be used again. Others are left alone. */
export function release(view: ArrayBufferView): void {
  const buffer = view.buffer as ArrayBuffer;
  if (scopes.some((scope) => scope.delete(buffer))) pool?.give(buffer);
}

/** Runs `work`, then gives back all that it allocated, except the arrays that `keep` picks from its result. */
export function withScratch<T>(work: () => T, keep?: Keep<T>): T {
  if (!pool) return work();
  const scope = new Set<ArrayBuffer>();
  scopes.push(scope);
  try {
    const result = work();
    for (const view of keep?.(result) ?? []) {
      const buffer = view.buffer as ArrayBuffer;
      if (scope.delete(buffer)) scopes.at(-2)?.add(buffer);
    }
    return result;
  } finally {
    scopes.pop();
    for (const buffer of scope) pool.give(buffer);
  }
}

/** Like `withScratch`, borrowing from `source`. What is kept leaves the pool for good. */
export function withPool<T>(source: BufferPool, work: () => T, keep?: Keep<T>): T {
  pool = source;
  try {
    return withScratch(work, keep);
  } finally {
    pool = undefined;
  }
}
