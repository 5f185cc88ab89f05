import { Damage } from '../binary/faults.js';
import type { CellGrid } from '../table/grid.js';
import { showDate } from './dates.js';
import { richText } from './strings.js';
import type { Workbook } from './workbook.js';
import type { XmlTags } from './xml.js';

const [MAX_ROWS, MAX_COLUMNS] = [1 << 24, 1 << 14];
const [ZERO, NINE, LETTER_A, LETTER_Z, LETTER_E, PLUS, MINUS, POINT] = Buffer.from('09AZe+-.');
/** As text, it is reported or refused wherever a number was needed. */
const UNCOMPUTED = 'a formula with no stored value';

function wholeNumber(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] < ZERO || bytes[at] > NINE) throw new Damage('a row, style or text has no whole number');
    value = 10 * value + bytes[at] - ZERO;
  }
  return value;
}

/** From 1, for a reference such as `AB12`. */
function columnOf({ bytes, start }: XmlTags): number {
  let column = 0;
  for (let at = start; bytes[at] >= LETTER_A && bytes[at] <= LETTER_Z; at++)
    column = 26 * column + bytes[at] - LETTER_A + 1;
  return column;
}

function areDigits(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= ZERO && byte <= NINE) continue;
    if (byte !== POINT && byte !== MINUS && byte !== PLUS && (byte | 0x20) !== LETTER_E) return false;
  }
  return end > start;
}

/** Gives a sheet's cells to a grid, each in its own row and column. Cells that have only a style are not there. */
export class SheetReader {
  hasNumbers = false;
  /** Both count from 1. */
  private row = 0;
  private column = 0;
  /** The place of the last cell that was given. */
  private filledRow = 1;
  private filledColumn = 0;

  constructor(
    private readonly xml: XmlTags,
    private readonly book: Workbook,
    private readonly grid: CellGrid,
  ) {}

  get isEmpty(): boolean {
    return this.filledColumn === 0;
  }

  read(): this {
    const { xml } = this;
    if (!xml.nextOf('sheetData')) throw new Damage('a sheet has no cells');
    while (xml.nextIn('sheetData')) {
      if (xml.begins('c')) this.readCell();
      else if (xml.begins('row')) {
        this.row = xml.find('r') ? wholeNumber(xml.bytes, xml.start, xml.end) : this.row + 1;
        this.column = 0;
      }
    }
    this.grid.endRow();
    return this;
  }

  private readCell(): void {
    const { xml, book } = this;
    const { bytes } = xml;
    this.column = xml.find('r') ? columnOf(xml) : this.column + 1;
    const isDate = xml.find('s') && book.dateStyles[wholeNumber(bytes, xml.start, xml.end)];
    // Only `str` begins like another type.
    const type = xml.find('t') ? (xml.end - xml.start === 3 ? 'str' : String.fromCharCode(bytes[xml.start])) : 'n';
    let lacksValue = false;
    while (xml.nextIn('c')) {
      if (xml.begins('f')) lacksValue = true;
      else if (xml.begins('is')) {
        this.label(richText(xml, 'is'));
        lacksValue = false;
      } else if (xml.begins('v')) {
        const end = xml.closes ? xml.at : xml.endOfText();
        // A writer that computes nothing stores nothing, or 0.
        const isStandIn = lacksValue && book.isUncomputed && end === xml.at + 1 && bytes[xml.at] === ZERO;
        if (type === 'n' && (isStandIn || end === xml.at)) continue;
        lacksValue = false;
        if (type === 'n' && !isDate && areDigits(bytes, xml.at, end)) this.place(true).digits(bytes, xml.at, end);
        else this.value(type, xml.text().trim(), isDate);
      }
    }
    if (lacksValue) this.label(UNCOMPUTED);
  }

  private value(type: string, text: string, isDate: boolean): void {
    if (text === '') return;
    if (type === 's') {
      if (!/^\d+$/.test(text)) throw new Damage('a row, style or text has no whole number');
      this.label(this.book.sharedString(Number(text)));
    } else if (type === 'b') this.label(text === '0' || text === 'false' ? 'FALSE' : 'TRUE');
    else if (type !== 'n' || Number.isNaN(Number(text))) this.label(text);
    else if (isDate) this.label(showDate(Number(text), this.book.from1904));
    else this.place(true).number(text);
  }

  private label(text: string): void {
    if (text !== '') this.place(false).label(text);
  }

  /** Brings the grid to the cell that is being read. */
  private place(isNumber: boolean): CellGrid {
    const { grid, row, column } = this;
    const isInOrder = row > this.filledRow ? column > 0 : row === this.filledRow && column > this.filledColumn;
    if (!isInOrder || row > MAX_ROWS || column > MAX_COLUMNS) {
      throw new Damage(`the cell in row ${row}, column ${column} is out of place`);
    }
    for (; this.filledRow < row; this.filledRow++) {
      grid.endRow();
      this.filledColumn = 0;
    }
    if (column > this.filledColumn + 1) grid.blank(column - this.filledColumn - 1);
    this.filledColumn = column;
    this.hasNumbers ||= isNumber;
    return grid;
  }
}
