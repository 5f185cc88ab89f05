// The loop over a stack. It puts each matrix's operands into lanes, calls a routine's step, and takes the outputs back.

/** The most values in an operand or an output. */
const MOST_ELEMENTS: i32 = 4096;
/** With some to spare, so that the areas start in different cache sets. */
const AREA_BYTES: i32 = 16 * MOST_ELEMENTS + 320;
const AREAS = memory.data(13 * AREA_BYTES, 64);

/** The operands, row-major, which a step may overwrite. */
export const A = AREAS;
export const B = AREAS + AREA_BYTES;
/** The outputs, row-major. One that is real is read from the first lane of a complex step. */
export const FIRST = AREAS + 2 * AREA_BYTES;
export const SECOND = AREAS + 3 * AREA_BYTES;
export const THIRD = AREAS + 4 * AREA_BYTES;

/** One of eight areas of scratch. */
// @inline
export function scratch(index: i32): usize {
  return AREAS + (5 + index) * AREA_BYTES;
}

const OPERANDS: usize = 2;
const SLOTS: usize = 5;
/** For each slot: the first item's address, an item's bytes, the bytes to the next item, and whether it is real. */
const BINDINGS = memory.data(80, 16);

export let complex = false;
export let m: usize = 0;
export let n: usize = 0;
export let k: usize = 0;
export let flag = false;
export let limit: f64 = 0;

export function configure(isComplex: bool, rows: usize, columns: usize, third: usize, option: bool, bound: f64): void {
  complex = isComplex;
  m = rows;
  n = columns;
  k = third;
  flag = option;
  limit = bound;
  memory.fill(BINDINGS, 0, SLOTS << 4);
}

export function bind(slot: usize, address: usize, doubles: usize, step: usize, isReal: bool): void {
  v128.store(BINDINGS + (slot << 4), i32x4(i32(address), i32(doubles << 3), i32(step << 3), i32(isReal)));
}

// @inline
export function isSecondWanted(): bool {
  return load<u32>(BINDINGS + 52) !== 0;
}

// @inline
function loadSlot(slot: usize, item: usize, hasNext: bool): void {
  const binding = BINDINGS + (slot << 4);
  const bytes = load<usize>(binding, 4);
  const one = load<usize>(binding) + item * load<usize>(binding, 8);
  const other = hasNext ? one + load<usize>(binding, 8) : one;
  const area = AREAS + slot * AREA_BYTES;
  if (complex) for (let at: usize = 0; at < bytes; at += 16) v128.store(area + at, v128.load(one + at));
  else
    for (let at: usize = 0; at < bytes; at += 8)
      v128.store(area + 2 * at, v128.load_lane<f64>(other + at, v128.load64_zero(one + at), 1));
}

// @inline
function storeSlot(slot: usize, item: usize, hasNext: bool): void {
  const binding = BINDINGS + (slot << 4);
  const bytes = load<usize>(binding, 4);
  const one = load<usize>(binding) + item * bytes;
  const other = hasNext ? one + bytes : one;
  const area = AREAS + slot * AREA_BYTES;
  if (load<u32>(binding, 12) === 0) {
    for (let at: usize = 0; at < bytes; at += 16) v128.store(one + at, v128.load(area + at));
    return;
  }
  for (let at: usize = 0; at < bytes; at += 8) {
    store<f64>(other + at, load<f64>(area + 2 * at, 8));
    store<f64>(one + at, load<f64>(area + 2 * at));
  }
}

/** A step returns a mask of the lanes that it vouches for, which becomes a byte of `settled` for each matrix. */
export function forEach(count: usize, settled: usize, step: () => v128): void {
  for (let item: usize = 0; item < count; item += complex ? 1 : 2) {
    const hasNext = !complex && item + 1 < count;
    for (let slot: usize = 0; slot < OPERANDS; slot++) loadSlot(slot, item, hasNext);
    const lanes = i64x2.bitmask(step());
    for (let slot = OPERANDS; slot < SLOTS; slot++) storeSlot(slot, item, hasNext);
    store<u8>(settled + item, complex ? i32(lanes === 3) : lanes & 1);
    if (hasNext) store<u8>(settled + item, lanes >> 1, 1);
  }
}
