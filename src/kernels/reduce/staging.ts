// Puts numbers in the type and the order that the other loops take.
import { loadPair, Stored } from './pairs';

function widenAll<T>(from: usize, count: usize, to: usize): void {
  for (let read = from, write = to, end = to + (count << 3); write < end; read += 4 * sizeof<T>(), write += 32) {
    v128.store(write, loadPair<T>(read));
    v128.store(write, loadPair<T>(read + 2 * sizeof<T>()), 16);
  }
}

/** To the nearest doubles, up to three past `count`. `to` may be `from` for 64-bit integers. */
export function widen(type: Stored, from: usize, count: usize, to: usize): void {
  if (type === Stored.Float32) widenAll<f32>(from, count, to);
  else if (type === Stored.Int32) widenAll<i32>(from, count, to);
  else if (type === Stored.Uint32) widenAll<u32>(from, count, to);
  else if (type === Stored.Int16) widenAll<i16>(from, count, to);
  else if (type === Stored.Uint16) widenAll<u16>(from, count, to);
  else if (type === Stored.Int8) widenAll<i8>(from, count, to);
  else if (type === Stored.Uint8) widenAll<u8>(from, count, to);
  else if (type === Stored.Int64) widenAll<i64>(from, count, to);
  else widenAll<u64>(from, count, to);
}

/** Clears the flag of each double that is NaN, and if `paired`, of the other part of the same complex value. */
export function dropNaNFlags(values: usize, flags: usize, count: usize, paired: bool): void {
  // For each pair of bits that says which are numbers, the two flags.
  const table: u64 = paired ? 0x0101000000000000 : 0x0101010000010000;
  for (let at = values, flag = flags; flag < flags + count; at += 16, flag += 2) {
    const numbers = i64x2.bitmask(f64x2.eq(v128.load(at), v128.load(at)));
    store<u16>(flag, load<u16>(flag) & u16(table >> u64(numbers << 4)));
  }
}

// @inline
function copyLine<T>(from: usize, fromStep: usize, to: usize, toStep: usize, count: usize): void {
  for (let read = from, write = to, end = to + count * toStep; write < end; read += fromStep, write += toStep)
    store<T>(write, load<T>(read));
}

function transposeAll<T>(from: usize, rows: usize, columns: usize, bytes: usize, to: usize): void {
  for (let part: usize = 0; part < bytes; part += sizeof<T>()) {
    // The inner loop takes the longer side.
    if (rows * 2 >= columns) {
      for (let j: usize = 0; j < columns; j++)
        copyLine<T>(from + j * bytes + part, columns * bytes, to + j * rows * bytes + part, bytes, rows);
    } else {
      for (let i: usize = 0; i < rows; i++)
        copyLine<T>(from + i * columns * bytes + part, bytes, to + i * bytes + part, rows * bytes, columns);
    }
  }
}

/** Transposes a row-major matrix whose entries are `bytes` long. */
export function transpose(from: usize, rows: usize, columns: usize, bytes: usize, to: usize): void {
  if (bytes % 16 === 0) transposeAll<v128>(from, rows, columns, bytes, to);
  else if (bytes % 8 === 0) transposeAll<u64>(from, rows, columns, bytes, to);
  else if (bytes % 4 === 0) transposeAll<u32>(from, rows, columns, bytes, to);
  else if (bytes % 2 === 0) transposeAll<u16>(from, rows, columns, bytes, to);
  else transposeAll<u8>(from, rows, columns, bytes, to);
}
