import { type BinaryDType, kindOf, partTypeOf, showCapacity } from '../../../array/dtype.js';
import { type LinalgError, quote, valueError } from '../../../errors.js';
import { Grammar } from '../../number-text/scan-kernel.js';
import type { NumberScanner, ScannerOptions } from '../../number-text/scanner.js';
import { scannerFor } from '../../quad-scanner.js';
import type { RecordReader, TableRecord } from '../cells/records.js';
import { checkColumnsHeap } from '../limits.js';
import type { TableOptions } from '../options.js';
import { findDecimalMark, givenDecimalMark } from './decimal-mark.js';
import { type DecimalMark, isNumeric, isWords, type Looks, type Speller } from './spelling.js';

/**
 * What a column has held so far, as the kernel knows it too. One that is `undecided` has held nothing that is surely a
 * number. Those below `text` have a place in the store.
 */
export const ColumnKind = { empty: 0, undecided: 1, numbers: 2, text: 3, unwanted: 4 } as const;

/** Thrown at the first complex cell, to have the table read again with two numbers for each cell. */
export class ComplexCellFound extends Error {
  constructor(readonly fault: LinalgError) {
    super(fault.message);
  }
}

export interface ColumnsPlan {
  readonly reader: RecordReader;
  readonly speller: Speller;
  readonly store: NumberScanner;
  readonly dtype: BinaryDType;
  readonly options: TableOptions;
  readonly hasComplexCells: boolean;
  /** It is updated as cells are read. */
  readonly kinds: Uint8Array;
  readonly names?: readonly string[];
  readonly firstLine: number;
  readonly exponentColumns?: ReadonlySet<number>;
}

interface Sighting {
  readonly line: number;
  readonly cell: string;
}

/** Gathers a table's numbers, each rounded once from its digits. */
export function createStore(text: Buffer, dtype: BinaryDType, options: ScannerOptions = {}): NumberScanner {
  return scannerFor(text, dtype, { ...options, overflowIsError: dtype !== 'float64' });
}

/** Turns cells into values, holding each to what its column has held. */
export class ColumnReader {
  mark?: DecimalMark;
  /** The columns in which a value has been read, of those that are still undecided. */
  private readonly hasValue: Uint8Array;
  private readonly firstText = new Map<number, Sighting>();
  private readonly firstMissing = new Map<number, Sighting>();
  private readonly hasNaN: boolean;
  /** Whether `2j` would show that a complex type's values are whole cells, and not pairs of columns. */
  private readonly awaitsComplex: boolean;

  constructor(readonly plan: ColumnsPlan) {
    this.mark = givenDecimalMark(plan.options);
    this.hasNaN = kindOf(partTypeOf(plan.dtype)) === 'float';
    this.awaitsComplex = kindOf(plan.dtype) === 'complex' && !plan.hasComplexCells;
    this.hasValue = new Uint8Array(plan.kinds.length);
  }

  holdsText(column: number): boolean {
    return this.plan.kinds[column] === ColumnKind.text || this.firstText.has(column);
  }

  holdsValues(column: number): boolean {
    return this.hasValue[column] === 1;
  }

  /** Throws if a column that is kept lacks a value, where the element type has no NaN. */
  checkComplete(column: number): void {
    const sighting = this.firstMissing.get(column);
    if (sighting) throw this.fault(sighting, column, `is a missing value, and ${this.plan.dtype} has no NaN`);
  }

  read(record: TableRecord, column: number, cell: string): void {
    const { kinds, speller, exponentColumns } = this.plan;
    const kind = kinds[column];
    if (kind === ColumnKind.unwanted) return;
    let looks = speller.looksOf(cell);
    if (looks === 'quarter' && exponentColumns?.has(column)) looks = 'code';
    const { line } = record;
    if (isWords(looks)) {
      if (this.awaitsComplex && kind !== ColumnKind.text && speller.complex(`0+${cell}`, '.'))
        throw new ComplexCellFound(this.mixed({ line, cell }, column));
      this.sight(this.firstText, column, line, cell);
    }
    const isSure = looks === 'number' || (kind !== ColumnKind.text && isNumeric(looks) && looks !== 'code');
    const text = this.firstText.size > 0 ? this.firstText.get(column) : undefined;
    if (text && (isSure || kind === ColumnKind.numbers)) throw this.mixed(text, column);
    if (kind === ColumnKind.text) {
      if (isSure)
        throw this.fault({ line, cell }, column, 'is a number, but its column holds text; choose others with columns');
      return;
    }
    if (!text && (isNumeric(looks) || looks === 'special')) this.append(record, column, cell, looks);
    else {
      if (!this.hasNaN) this.sight(this.firstMissing, column, line, cell);
      this.plan.store.appendMissing();
      if (this.plan.hasComplexCells) this.store('0');
    }
    if (isSure) kinds[column] = ColumnKind.numbers;
    else if (kind === ColumnKind.empty && cell !== '') kinds[column] = ColumnKind.undecided;
  }

  private append(record: TableRecord, column: number, cell: string, looks: Looks): void {
    const { reader, speller, kinds, dtype, hasComplexCells } = this.plan;
    const fault = (what: string): LinalgError => this.fault({ line: record.line, cell }, column, what);
    if (looks === 'complex' && !hasComplexCells) {
      throw new ComplexCellFound(
        fault(`is complex, and does not fit ${dtype}; leave out dtype, or give a complex one`),
      );
    }
    if (!this.mark && looks !== 'special' && /[.,]/.test(cell)) {
      this.mark = findDecimalMark(reader, speller, record, cell, (other) => kinds[other] === ColumnKind.text);
    }
    const mark = this.mark ?? '.';
    const parts = looks === 'complex' ? speller.complex(cell, mark) : undefined;
    const real = parts?.[0] ?? speller.real(cell, mark);
    if (real === undefined)
      throw fault(`is not a number where "${mark}" marks decimals; mend it, or set decimal and thousands`);
    if (!this.store(real) || (hasComplexCells && !this.store(parts?.[1] ?? '0'))) {
      throw fault(`does not fit ${showCapacity(dtype)}`);
    }
    this.hasValue[column] = 1;
  }

  /** False if the element type cannot hold the number. */
  private store(digits: string): boolean {
    const { store } = this.plan;
    return store.scanToken(digits, Grammar.table) !== 0 && store.appendToken();
  }

  private sight(first: Map<number, Sighting>, column: number, line: number, cell: string): void {
    if (first.has(column)) return;
    checkColumnsHeap(first.size, this.plan.options);
    first.set(column, { line, cell });
  }

  private fault({ line, cell }: Sighting, column: number, what: string): LinalgError {
    const name = this.plan.names?.[column];
    return valueError(`${quote(cell)} ${what}`, `line ${line}, column ${column + 1}${name ? ` (${quote(name)})` : ''}`);
  }

  private mixed(text: Sighting, column: number): LinalgError {
    const mayBeAbove = text.line === this.plan.firstLine && !this.plan.names;
    const mayTouch = /^[-+.\d*]+$/.test(text.cell) ? 'cut fields that touch with widths, ' : '';
    const advice = `${mayTouch}read it as NaN with missing, choose other columns with columns, or ${
      mayBeAbove
        ? 'if this line is a header or a title, say so with header=true or skiprows'
        : 'read a part of the file with max_rows or skiprows'
    }`;
    return this.fault(text, column, `is not a number, but its column holds numbers; ${advice}`);
  }
}
