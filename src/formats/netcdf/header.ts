// The header of the classic format, with 32-bit or 64-bit offsets (versions 1 and 2) or 64-bit sizes too (5).
import { itemBytes, type NumericDType } from '../../array/dtype.js';
import { sizeOf } from '../../array/nd-array.js';
import { Cursor, checkedCount } from '../binary/cursor.js';
import { Damage } from '../binary/faults.js';
import { checkVariableCount, storedName, vectorOf } from '../binary/values.js';
import { hasSignature } from '../bytes.js';
import type { Attributes } from './conventions.js';

/** By the values of `nc_type`, from 1. */
const TYPES = 'int8 text int16 int32 float32 float64 uint8 uint16 uint32 int64 uint64'.split(' ') as ClassicType[];
const List = { dimensions: 10, variables: 11, attributes: 12 } as const;
const MAX_DIMENSIONS = 32;

export type ClassicType = NumericDType | 'text';

export interface ClassicVariable {
  readonly name: string;
  readonly type: ClassicType;
  /** Without the record dimension. */
  readonly extents: number[];
  /** Of all its values, or of those in one record. */
  readonly bytes: number;
  readonly isRecord: boolean;
  readonly isAxis: boolean;
  readonly start: number;
  readonly attributes: Attributes;
}

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

function widthOf(type: ClassicType): number {
  return type === 'text' ? 1 : itemBytes(type);
}

export class Header {
  /** Undefined in a stream whose writer could not go back to put it in. */
  readonly records?: number;
  readonly variables: ClassicVariable[];
  private readonly file: Cursor;
  private readonly version: number;
  private readonly dimensions: { name: string; length: number }[];

  constructor(bytes: Uint8Array) {
    this.file = new Cursor(bytes, true).seek(4);
    this.version = bytes[3];
    if (!hasSignature(bytes, 'CDF') || ![1, 2, 5].includes(this.version))
      throw new Damage('it lacks the CDF signature');
    const records = this.file.int(this.version === 5 ? 8 : 4);
    this.records = records === -1 ? undefined : checkedCount(records, 'the number of records');
    this.dimensions = this.list(List.dimensions, () => ({ name: this.name(), length: this.count() }));
    this.attributes();
    this.variables = this.list(List.variables, () => this.variable());
  }

  private count(): number {
    return this.version === 5 ? checkedCount(this.file.int(8), 'a size') : this.file.uint(4);
  }

  private take(bytes: number): Buffer {
    return this.file.take(padded(bytes)).subarray(0, bytes);
  }

  private name(): string {
    return storedName(this.take(this.count()));
  }

  private type(): ClassicType {
    const number = this.file.uint(4);
    if (!TYPES[number - 1]) throw new Damage(`it has the type number ${number}`);
    return TYPES[number - 1];
  }

  private list<T>(tag: number, item: () => T): T[] {
    const [found, count] = [this.file.uint(4), this.count()];
    if ((found !== tag && count > 0) || count > this.file.left) throw new Damage('its header is out of order');
    checkVariableCount(count);
    return Array.from({ length: count }, item);
  }

  /** Passes over a list of attributes, which is read again for each that is wanted. */
  private attributes(): Attributes {
    const start = this.file.at;
    const read = (): { name: string; type: ClassicType; data: Buffer }[] => {
      this.file.seek(start);
      return this.list(List.attributes, () => {
        const [name, type] = [this.name(), this.type()];
        return { name, type, data: this.take(this.count() * widthOf(type)) };
      });
    };
    read();
    return (wanted) => {
      const found = read().find(({ name }) => name === wanted);
      return found && (found.type === 'text' ? storedName(found.data) : vectorOf(found.data, found.type, true));
    };
  }

  private variable(): ClassicVariable {
    const [name, rank] = [this.name(), this.count()];
    if (rank > MAX_DIMENSIONS) throw new Damage(`a variable has ${rank} dimensions`);
    const dimensions = Array.from({ length: rank }, () => this.dimensions[this.count()]);
    if (dimensions.some((dimension) => !dimension)) throw new Damage('a variable has a dimension that is not listed');
    const [attributes, type] = [this.attributes(), this.type()];
    // The stated size is wrong for a large variable, so the shape gives it.
    this.count();
    const start = checkedCount(this.file.int(this.version === 1 ? 4 : 8), 'the place of a variable');
    const isRecord = dimensions[0]?.length === 0;
    const extents = dimensions.slice(Number(isRecord)).map(({ length }) => length);
    const isAxis = rank === 1 && dimensions[0].name === name;
    return { name, type, extents, bytes: sizeOf(extents) * widthOf(type), isRecord, isAxis, start, attributes };
  }
}
