import { type BinaryDType, isQuad, showCapacity, type TypedArray } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { type NdArray, ndArray, type Shape } from '../../array/nd-array.js';
import { limitError, quote } from '../../errors.js';
import { Form, Grammar } from '../number-text/scan-kernel.js';
import { MAX_STRINGS } from '../options.js';
import { scannerFor } from '../quad-scanner.js';
import { type JsonCursor, QUOTE } from './cursor.js';
import { Nesting } from './nesting.js';

/** A place in a list that grows. */
const HOLE_BYTES = 24;

export interface NumberLists {
  readonly shape: Shape;
  readonly data: TypedArray;
  /** The positions of `null`, where the type has no NaN to put there. */
  readonly holes: number[];
  /** All were written as integers, and one is beyond 2^53. */
  readonly wantsIntegers: boolean;
}

/** Reads nested lists of numbers as `dtype`. A `declared` type must hold each value; `bool` takes its words too. */
export function readNumberLists(cursor: JsonCursor, name: string, dtype: BinaryDType, declared: boolean): NumberLists {
  if (isQuad(dtype)) cursor.heap.expectQuad();
  const scanner = scannerFor(cursor.bytes, dtype, { overflowIsError: declared });
  const hasNaN = dtype.startsWith('float') || dtype.startsWith('complex');
  const holes: number[] = [];
  const nulls = `the nulls in ${name}`;
  const { shape } = new Nesting(cursor, name, {
    readRun(): number {
      const before = scanner.count;
      cursor.at = scanner.readJsonList(cursor.at);
      return scanner.closed ? before - scanner.count : scanner.count - before;
    },
    readOne(): string | undefined {
      if (cursor.takeWord('null')) {
        if (!hasNaN) cursor.heap.claim(HOLE_BYTES, nulls);
        if (!hasNaN) holes.push(scanner.count);
        scanner.appendMissing();
        return undefined;
      }
      const quoted = cursor.peek() === QUOTE;
      let text = quoted ? cursor.readString().trim() : cursor.readWord();
      if (!quoted && (text === 'true' || text === 'false')) {
        if (dtype !== 'bool') return `found ${text} among numbers; use only numbers, or only true and false`;
        text = text === 'true' ? '1' : '0';
      }
      if (scanner.scanToken(text, quoted ? Grammar.fortran : Grammar.json) === Form.none) {
        return `${quote(text)} is not a number; write one such as 12, -1.5, 2.5e-3 or "NaN"`;
      }
      return scanner.appendToken() ? undefined : `${quote(text)} does not fit ${showCapacity(dtype)}`;
    },
  });
  return { shape, holes, wantsIntegers: scanner.wantsIntegers, data: scanner.finish() };
}

export function readBooleanLists(cursor: JsonCursor, name: string): NdArray<'bool'> {
  let values = new Uint8Array(64);
  let count = 0;
  const { shape } = new Nesting(cursor, name, {
    readOne(): string | undefined {
      const value = cursor.peek() === 0x74;
      if (!cursor.takeWord(value ? 'true' : 'false')) {
        return `found ${quote(cursor.readWord())} among booleans; use only true and false, or only numbers`;
      }
      if (count === values.length) {
        const grown = allocateDirty(Uint8Array, 2 * count);
        grown.set(values);
        values = grown;
      }
      values[count++] = Number(value);
      return undefined;
    },
  });
  return ndArray('bool', shape, values.subarray(0, count));
}

export function readStringLists(cursor: JsonCursor, name: string): NdArray<'string'> {
  const strings: string[] = [];
  const list = `the strings in ${name}`;
  const { shape } = new Nesting(cursor, name, {
    readOne(): string | undefined {
      if (cursor.peek() !== QUOTE) return `found ${quote(cursor.readWord())}; this must be a string, in double quotes`;
      if (strings.push(cursor.readString(list)) > MAX_STRINGS)
        throw limitError(`${name} may hold ${MAX_STRINGS} strings`);
      return undefined;
    },
  });
  return ndArray('string', shape, strings);
}
