import type { ParquetType, SchemaElement } from 'hyparquet';
import { checkedCount } from '../binary/cursor.js';
import { Damage } from '../binary/faults.js';
import { type StoredType, storedBytes } from '../binary/values.js';
import { type DecimalType, WIDEST_DECIMAL } from '../columnar/decimals.js';
import { checkColumnCount } from '../columnar/table.js';

/** A column of numbers. */
export interface Leaf {
  /** Its place among a row group's chunks. */
  readonly index: number;
  readonly physical: ParquetType;
  /** The bytes that a decoded value takes. */
  readonly width: number;
  readonly type: StoredType | DecimalType;
  readonly optional: boolean;
}

export interface Field {
  readonly name: string;
  /** Absent for text, dates and lists. */
  readonly leaf?: Leaf;
}

const PLAIN: Partial<Record<ParquetType, StoredType>> = {
  BOOLEAN: 'bool',
  INT32: 'int32',
  INT64: 'int64',
  FLOAT: 'float32',
  DOUBLE: 'float64',
};
/** The most digits of 128 bits. */
const DIGITS_OF_16_BYTES = 38;

function decimalType({ type, type_length = 0 }: SchemaElement, scale = 0, precision = 0): DecimalType {
  const widths: Partial<Record<ParquetType, number>> = {
    INT32: 4,
    INT64: 8,
    FIXED_LEN_BYTE_ARRAY: type_length,
    BYTE_ARRAY: precision > DIGITS_OF_16_BYTES ? WIDEST_DECIMAL : 16,
  };
  const width = checkedCount(type && widths[type], 'the width of a decimal');
  if (width < 1 || width > 2 * WIDEST_DECIMAL) throw new Damage(`a decimal takes ${width} bytes`);
  return { width, scale, bigEndian: type !== 'INT32' && type !== 'INT64' };
}

function integerType({ type }: SchemaElement, signed: boolean): StoredType {
  if (type === 'INT32') return signed ? 'int32' : 'uint32';
  if (type === 'INT64') return signed ? 'int64' : 'uint64';
  throw new Damage(`an integer is stored as ${type}`);
}

/** A logical type overrules the converted type that older readers go by. */
function typeOf(element: SchemaElement, physical: ParquetType): Leaf['type'] | undefined {
  const { logical_type: logical, converted_type: converted } = element;
  if (logical?.type === 'INTEGER') return integerType(element, logical.isSigned);
  if (logical?.type === 'DECIMAL') return decimalType(element, logical.scale, logical.precision);
  if (logical?.type === 'FLOAT16' && physical === 'FIXED_LEN_BYTE_ARRAY') return 'float16';
  if (logical) return logical.type === 'NULL' ? PLAIN[physical] : undefined;
  if (converted === 'DECIMAL') return decimalType(element, element.scale, element.precision);
  if (converted) return /^U?INT_/.test(converted) ? integerType(element, converted.startsWith('INT')) : undefined;
  return PLAIN[physical];
}

function leafOf(element: SchemaElement, index: number): Leaf | undefined {
  const { type: physical, repetition_type: repetition } = element;
  const type = physical && repetition !== 'REPEATED' && typeOf(element, physical);
  if (!type) return undefined;
  const width = typeof type === 'object' ? type.width : storedBytes(type);
  return { index, physical, type, width, optional: repetition === 'OPTIONAL' };
}

/** The table's columns, from the tree that the footer lists depth first, and how many leaves the tree has. */
export function readSchema([root, ...elements]: SchemaElement[]): { fields: Field[]; leaves: number } {
  checkColumnCount(elements.length);
  const fields: Field[] = [];
  let leaves = 0;
  // The elements still to come below the last column.
  let nested = 0;
  for (const element of elements) {
    const children = checkedCount(element.num_children ?? 0, 'the size of a group');
    const isLeaf = children === 0 && element.type !== undefined;
    if (nested > 0) nested--;
    else fields.push({ name: element.name || '', leaf: isLeaf ? leafOf(element, leaves) : undefined });
    nested += children;
    if (isLeaf) leaves++;
  }
  if (nested > 0 || fields.length !== (root.num_children ?? 0)) throw new Damage('its schema is not a whole tree');
  return { fields, leaves };
}
