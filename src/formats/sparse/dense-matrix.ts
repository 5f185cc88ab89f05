import { toDoubles } from '../../array/doubles.js';
import { itemBytes, kindOf, type NumericDType, partsOf } from '../../array/dtype.js';
import { type NumericArray, type Shape, showShape, sizeOf, zeros } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { Damage } from '../binary/faults.js';
import type { Inflater } from '../inflate.js';

/** The whole array of some sparse entries. A vector is one row, and an array of higher rank has rows of its last extent. */
export class DenseMatrix {
  readonly array: NumericArray;
  private readonly rows: number;
  private readonly columns: number;
  private readonly parts: number;
  private readonly kind: string;

  /** Its size is held to the limit before it is allocated. */
  constructor(dtype: NumericDType, shape: Shape, inflater: Inflater) {
    inflater.claim(sizeOf(shape) * itemBytes(dtype), `the dense matrix of shape ${showShape(shape)}`);
    this.array = zeros(dtype, shape);
    this.rows = sizeOf(shape.slice(0, -1));
    this.columns = shape.at(-1) ?? 1;
    this.parts = partsOf(dtype);
    this.kind = kindOf(dtype);
  }

  /** Adds the element that starts at `values[at]`, since repeated entries count as their sum. Indices are from 0. */
  add(row: number, column: number, values: NumericArray['data'], at: number): void {
    const inside = row >= 0 && row < this.rows && column >= 0 && column < this.columns;
    if (!inside || !Number.isInteger(row) || !Number.isInteger(column)) {
      throw new Damage(`an entry at row ${row + 1}, column ${column + 1} is not in ${showShape(this.array.shape)}`);
    }
    if (at + this.parts > values.length) throw new Damage('it has fewer values than entries');
    // Both hold numbers or both hold BigInts, and `+` serves either.
    const [to, from] = [this.array.data, values] as Float64Array[];
    const place = (row * this.columns + column) * this.parts;
    for (let part = 0; part < this.parts; part++) {
      const sum = to[place + part] === 0 ? from[at + part] : to[place + part] + from[at + part];
      to[place + part] = this.kind === 'bool' ? Math.min(sum, 1) : sum;
      if (this.kind === 'integer' && to[place] !== sum) {
        throw valueError(
          `the entries at row ${row + 1}, column ${column + 1} add up to more than ${this.array.dtype} holds`,
        );
      }
    }
  }

  /** Compressed storage: the entries of each row, or of each column, lie from one of `starts` to the next. */
  addCompressed(along: 'rows' | 'columns', starts: NumericArray, indices: NumericArray, values: NumericArray): this {
    forEachEntry(starts, indices, along === 'rows' ? this.rows : this.columns, (line, index, entry) => {
      if (along === 'rows') this.add(line, index, values.data, entry * this.parts);
      else this.add(index, line, values.data, entry * this.parts);
    });
    return this;
  }
}

export function forEachEntry(
  starts: NumericArray,
  indices: NumericArray,
  lines: number,
  visit: (line: number, index: number, entry: number) => void,
): void {
  const [bounds, places] = [toDoubles(starts), toDoubles(indices)];
  if (bounds.length !== lines + 1 || bounds[0] !== 0) throw new Damage('its sparse index does not fit its shape');
  for (let line = 0, entry = 0; line < lines; line++) {
    const end = bounds[line + 1];
    if (!(end >= entry && end <= places.length)) throw new Damage('its sparse index is out of order');
    for (; entry < end; entry++) visit(line, places[entry], entry);
  }
}
