import { allocateDirty, release } from '../../array/memory.js';
import { limitError } from '../../errors.js';
import { asBuffer } from '../bytes.js';
import { findStart } from './lines/start.js';
import type { Table, TableOptions } from './options.js';
import { readLines } from './read.js';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const POINT = 0x2e;
const COMMA = 0x2c;
const FIRST_BYTES = 1 << 12;

/**
 * Cells that do not come as text: a spreadsheet's, or JSON records'. They are kept as tab-separated text, so they
 * take no room on the JavaScript heap, and get the very rules of a text table. Give each row's cells from the left.
 */
export class CellGrid {
  private text: Buffer = asBuffer(allocateDirty(Uint8Array, FIRST_BYTES));
  private size = 0;
  private cells = 0;
  private rows = 0;
  private width = 0;
  private allCells = 0;
  private readonly point: number;

  constructor(private readonly options: TableOptions = {}) {
    this.point = options.decimal === ',' || options.thousands === '.' ? COMMA : POINT;
  }

  /** A value, or its digits as JSON and XML spell them. Digits are rounded only once, to `dtype`. */
  number(value: number | string): void {
    const digits = Object.is(value, -0) ? '-0' : `${value}`;
    this.put(this.point === COMMA ? digits.replace('.', ',') : digits);
  }

  /** As `number`, for digits that are bytes already. */
  digits(bytes: Uint8Array, start: number, end: number): void {
    this.reserve(end - start + 1);
    const { text, point } = this;
    let { size } = this;
    for (let at = start; at < end; at++) text[size++] = bytes[at] === POINT ? point : bytes[at];
    text[size] = TAB;
    this.size = size + 1;
    this.cells++;
  }

  /** Text, a date in ISO form, `TRUE`, or an error such as `#DIV/0!`: what the cell would be in a CSV file. */
  label(text: string): void {
    const line = text.replace(/\p{Cc}/gu, ' ');
    this.put(line.includes('"') ? `"${line.replaceAll('"', '""')}"` : line);
  }

  blank(count = 1): void {
    this.reserve(count);
    this.text.fill(TAB, this.size, this.size + count);
    this.size += count;
    this.cells += count;
  }

  /** Rows may differ in length. One with no cell is an empty row. */
  endRow(): void {
    if (this.cells === 0) this.blank();
    this.text[this.size - 1] = LINE_FEED;
    this.width = Math.max(this.width, this.cells);
    this.allCells += this.cells;
    this.cells = 0;
    this.rows++;
  }

  /** With `names`, as for JSON records, those are the header, and every row is data. */
  read(name: string, names?: readonly string[]): Table {
    const { options } = this;
    const decimal = this.point === COMMA ? ',' : '.';
    const settled = { delimiter: 'tab', widths: undefined, decimal, comments: names ? '' : options.comments } as const;
    const text = this.padded(names?.length ?? 0);
    return readLines(text, findStart(text, options), name, { ...options, ...settled }, { names });
  }

  private padded(least: number): Buffer {
    const width = Math.max(this.width, least);
    const extra = width * this.rows - this.allCells;
    if (extra === 0) return this.text.subarray(0, this.size);
    this.checkSize(this.size + extra);
    const text = asBuffer(allocateDirty(Uint8Array, this.size + extra));
    for (let read = 0, write = 0, cells = 1; read < this.size; read++) {
      const byte = this.text[read];
      if (byte === TAB) cells++;
      if (byte === LINE_FEED) {
        for (; cells < width; cells++) text[write++] = TAB;
        cells = 1;
      }
      text[write++] = byte;
    }
    return text;
  }

  private put(cell: string): void {
    this.reserve(3 * cell.length + 1);
    this.size += this.text.write(cell, this.size);
    this.text[this.size++] = TAB;
    this.cells++;
  }

  private checkSize(bytes: number): void {
    const { maxBytes = Infinity } = this.options;
    if (bytes > maxBytes) throw limitError(`the table's cells take more than the ${maxBytes} bytes that a body may`);
  }

  private reserve(bytes: number): void {
    if (this.size + bytes <= this.text.length) return;
    this.checkSize(this.size + bytes / 3);
    const text = asBuffer(allocateDirty(Uint8Array, 2 * (this.size + bytes)));
    this.text.copy(text, 0, 0, this.size);
    release(this.text);
    this.text = text;
  }
}
