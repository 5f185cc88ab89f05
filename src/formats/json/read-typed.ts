import {
  type BinaryDType,
  DTYPES,
  type DType,
  entriesOf,
  isQuad,
  itemBytes,
  partsOf,
  quadTypeOf,
  showCapacity,
  type TypedArray,
} from '../../array/dtype.js';
import { type NdArray, ndArray, type Shape, showShape, sizeOf } from '../../array/nd-array.js';
import { LinalgError, quote, valueError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import { checkedShape, fromLayout, isFloating, valuesFromBytes } from '../bytes.js';
import { Form, Grammar } from '../number-text/scan-kernel.js';
import { scannerFor } from '../quad-scanner.js';
import { type JsonCursor, QUOTE } from './cursor.js';
import { type NumberLists, readNumberLists, readStringLists } from './read-lists.js';

export const TYPED_FIELDS = ['dtype', 'shape', 'layout', 'data', 'special', 'base64', 'strings'];
const LAYOUTS = ['row_major', 'column_major'] as const;

function oneOf<Choice extends string>(value: unknown, choices: readonly Choice[], path: string): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw valueError(
    `${quote(String(value))} is not one of ${choices.join(', ')}; ${didYouMean(String(value), choices)}`,
    path,
  );
}

function decodeBase64(text: string, path: string): Buffer {
  const bytes = Buffer.from(text, 'base64');
  const holds = (digits: number): boolean => bytes.length === Math.floor((digits * 3) / 4);
  // Node passes over what is not base64, so the length tells whether it did. Line breaks are allowed.
  let digits = text.length - (/=\s*=?\s*$/.exec(text.slice(-16))?.[0].split('=').length ?? 1) + 1;
  if (!holds(digits) || /\s/.test(text.slice(-16))) for (const _ of text.matchAll(/\s/g)) digits--;
  if (!holds(digits)) throw valueError('this is not base64: use only A-Z, a-z, 0-9, + and /, with = at the end', path);
  return bytes;
}

/** Collects the fields of a typed array, which may come in any order. */
export class TypedArrayReader {
  private dtype?: DType;
  private shape?: Shape;
  private columnMajor = false;
  private data?: { at: number; dtype?: BinaryDType; lists?: NumberLists };
  private base64?: Buffer;
  private strings?: { at: number; array?: NdArray<'string'> };
  private readonly specialKeys: string[] = [];
  private readonly specialTexts: string[] = [];

  constructor(
    private readonly cursor: JsonCursor,
    private readonly name: string,
    private readonly quad: boolean,
  ) {}

  readField(key: string): void {
    const { cursor } = this;
    const path = `${this.name}.${key}`;
    if (key === 'dtype') this.dtype = oneOf(cursor.readOption(path), DTYPES, path);
    else if (key === 'shape') this.shape = checkedShape([cursor.readOption(path)].flat(), path);
    else if (key === 'layout') this.columnMajor = oneOf(cursor.readOption(path), LAYOUTS, path) === 'column_major';
    else if (key === 'base64') this.base64 = decodeBase64(cursor.readString(), path);
    else if (key === 'strings') this.readStrings(path);
    else if (key === 'data') this.readFirst(path);
    else {
      cursor.readObject((position) => {
        const text = cursor.peek() === QUOTE ? cursor.readString().trim() : cursor.readWord();
        cursor.heap.claimStrings(2, position.length + text.length, false, path);
        this.specialKeys.push(position);
        this.specialTexts.push(text);
      }, path);
    }
  }

  finish(): NdArray {
    const { name, strings, base64, data } = this;
    const given = [strings, base64, data].filter((source) => source !== undefined).length;
    if (given !== 1) throw valueError(`a typed array needs one of "data", "base64" and "strings", not ${given}`, name);
    const dtype = this.dtype ?? (strings ? 'string' : 'float64');
    if (strings ? dtype !== 'string' && !isQuad(dtype) : dtype === 'string') {
      throw valueError(
        `dtype is ${dtype}, but "strings" goes with the dtype string, float128 or complex256, and string only with that`,
        name,
      );
    }
    if (this.specialKeys.length > 0 && !data) throw valueError('"special" goes with "data"', name);
    if (dtype === 'string') return this.shaped(dtype, strings?.array?.data ?? [], strings?.array?.shape);
    if (base64) {
      if (base64.length % itemBytes(dtype) !== 0) {
        throw valueError(`${base64.length} bytes are not a whole number of ${dtype} values`, `${name}.base64`);
      }
      return this.shaped(dtype, valuesFromBytes(base64, dtype, false));
    }
    const stored = this.inPrecision(dtype);
    const lists = (data?.dtype === stored && data.lists) || this.readAgain((data ?? strings)?.at ?? 0, stored);
    this.fillSpecials(lists, stored);
    return this.shaped(stored, lists.data, lists.shape);
  }

  private inPrecision(dtype: BinaryDType): BinaryDType {
    return this.quad && isFloating(dtype) ? quadTypeOf(dtype) : dtype;
  }

  /** The digits of quadruple numbers are read once all the fields are known. */
  private readStrings(path: string): void {
    const { cursor, dtype } = this;
    this.strings = { at: cursor.at };
    if (dtype && isQuad(dtype)) cursor.skipValue(path);
    else this.strings.array = readStringLists(cursor, path);
  }

  /** Where `data` comes before `dtype`, its type is guessed. If the guess was wrong, or failed, it is read again. */
  private readFirst(path: string): void {
    const { cursor, dtype } = this;
    const { at } = cursor;
    if (dtype && dtype !== 'string') {
      this.readData(at, this.inPrecision(dtype));
      return;
    }
    const isBoolean = /^[\s[]*(true|false)/.test(cursor.bytes.toString('latin1', at, at + 256));
    try {
      this.readData(at, isBoolean ? 'bool' : this.inPrecision('float64'));
    } catch (error) {
      if (!(error instanceof LinalgError && error.message.includes('does not fit'))) throw error;
      cursor.at = at;
      cursor.skipValue(path);
      this.data = { at };
    }
  }

  private readData(at: number, dtype: BinaryDType): NumberLists {
    this.cursor.at = at;
    const lists = readNumberLists(this.cursor, `${this.name}.${this.strings ? 'strings' : 'data'}`, dtype, true);
    this.data = { at, dtype, lists };
    return lists;
  }

  private readAgain(at: number, dtype: BinaryDType): NumberLists {
    const end = this.cursor.at;
    const lists = this.readData(at, dtype);
    this.cursor.at = end;
    return lists;
  }

  private fillSpecials({ data, holes }: NumberLists, dtype: BinaryDType): void {
    if (this.specialKeys.length === 0 && holes.length === 0) return;
    const path = `${this.name}.special`;
    const scanner = scannerFor(new Uint8Array(), dtype, { overflowIsError: true });
    for (const text of this.specialTexts) {
      if (scanner.scanToken(text, Grammar.fortran) === Form.none)
        throw valueError(`${quote(text)} is not a number`, path);
      if (!scanner.appendToken()) throw valueError(`${quote(text)} does not fit ${showCapacity(dtype)}`, path);
    }
    const values = scanner.finish();
    const width = entriesOf(dtype) / partsOf(dtype);
    const open = new Uint8Array(data.length / width);
    for (const hole of holes) open[hole] = 1;
    this.specialKeys.forEach((key, at) => {
      const position = /^\d+$/.test(key) ? Number(key) : open.length;
      if (position >= open.length) {
        throw valueError(`${quote(key)} must be a position in "data", from 0`, path);
      }
      for (let entry = 0; entry < width; entry++) data[position * width + entry] = values[at * width + entry];
      open[position] = 0;
    });
    const left = open.indexOf(1);
    if (left >= 0)
      throw valueError(`${dtype} has no NaN, so null needs an entry in "special"`, `${this.name}.data[${left}]`);
  }

  private shaped(dtype: DType, data: TypedArray | string[], lists?: Shape): NdArray {
    const parts = partsOf(dtype);
    const count = (data.length * parts) / entriesOf(dtype);
    const nesting = lists ?? [count];
    if (count % parts !== 0 || (parts === 2 && !this.shape && (nesting.at(-1) ?? 1) % 2 !== 0)) {
      throw valueError('complex values are real, imaginary pairs, but a list has an odd length', `${this.name}.data`);
    }
    const shape = this.shape ?? nesting.map((extent, axis) => (axis === nesting.length - 1 ? extent / parts : extent));
    if (sizeOf(shape) * parts !== count) {
      const needed = `shape ${showShape(shape)} needs ${sizeOf(shape)} values`;
      throw valueError(`${needed}, but there are ${count / parts}`, this.name);
    }
    // Without `shape`, nested lists already say where each value goes.
    return this.columnMajor && this.shape ? fromLayout(dtype, shape, data, true) : ndArray(dtype, shape, data);
  }
}
