import { LinalgError } from '../../../errors.js';
import { Comments } from '../lines/comments.js';
import { LineCursor, type Place } from '../lines/cursor.js';
import { repeatOf } from './repeat-counts.js';
import { Splitter, type Syntax } from './split.js';
import { cutAtFields } from './touching-fields.js';

/** Cells are strings, which take many times their text's size. So a record keeps no more, and roles are judged on these. */
const KEPT_CELLS = 4096;
const NONE = [] as const;
const UNQUOTED = { first: false, last: false };
const NO_COMMENTS = new Comments([]);

/** A line, or more if a quoted cell goes on. */
export interface TableRecord extends Place {
  readonly kind: 'cells' | 'comment' | 'blank';
  /** Unquoted and trimmed. Of a very wide record, only the first: `eachCell` gives them all. */
  readonly cells: readonly string[];
  /** Where each of them ends, in bytes from the line's start. */
  readonly ends: readonly number[];
  readonly width: number;
  /** The cells up to the last that is not empty. */
  readonly filled: number;
  readonly quotes: { readonly first: boolean; readonly last: boolean };
  readonly end: number;
}

export type CellVisitor = (cell: string, column: number) => void;

/** The plain reader, which turns lines into records of cells. */
export class RecordReader extends LineCursor {
  private readonly splitter: Splitter;

  constructor(
    text: Buffer,
    readonly syntax: Syntax,
    place?: Place,
  ) {
    super(text, place);
    this.splitter = new Splitter(this, syntax);
  }

  /** Another reader of the same text. */
  from(place: Place, changes?: Partial<Syntax>): RecordReader {
    return new RecordReader(this.text, changes ? { ...this.syntax, ...changes } : this.syntax, place);
  }

  next(): TableRecord | undefined {
    if (this.at >= this.text.length) return undefined;
    const { at: start, line, syntax } = this;
    if (this.atLineEnd() && !syntax.keepsEmptyRows) {
      this.skipLine();
      return { kind: 'blank', cells: NONE, ends: NONE, width: 0, filled: 0, quotes: UNQUOTED, start, line, end: start };
    }
    const cells: string[] = [];
    const ends: number[] = [];
    const quotes = { first: false, last: false };
    let width = 0;
    let filled = 0;
    this.split((cell, count, quoted) => {
      for (let left = count; left > 0 && cells.length < KEPT_CELLS; left--) {
        cells.push(cell);
        ends.push(this.at - start);
      }
      if (width === 0) quotes.first = quoted;
      quotes.last = quoted;
      width += count;
      if (cell !== '') filled = width;
    });
    // A lone "" is how a missing value is written in a table of one column.
    const isRow = filled > 0 || (width === 1 && quotes.first) || syntax.keepsEmptyRows;
    const kind = isRow ? 'cells' : this.atLineEnd() ? 'blank' : 'comment';
    if (!isRow) this.toLineEnd();
    const record: TableRecord = { kind, cells, ends, width, filled, quotes, start, line, end: this.at };
    this.skipLine();
    return syntax.fieldEnds && width === cells.length ? cutAtFields(record, syntax.fieldEnds) : record;
  }

  /** Undefined at a quote that never closes, which is then for the reading of the rows to report. */
  nextIfSound(): TableRecord | undefined {
    try {
      return this.next();
    } catch (error) {
      if (error instanceof LinalgError) return undefined;
      throw error;
    }
  }

  eachCell(record: TableRecord, visit: CellVisitor): void {
    const { cells, width } = record;
    let column = 0;
    if (width === cells.length) for (; column < width; column++) visit(cells[column], column);
    else {
      this.from(record).split((cell, count) => {
        for (let left = count; left > 0; left--) visit(cell, column++);
      });
    }
  }

  allCells(record: TableRecord): string[] {
    const cells: string[] = [];
    this.eachCell(record, (cell) => cells.push(cell));
    return cells;
  }

  /** A comment as the record that it would be if its mark meant nothing. */
  uncommented(comment: TableRecord): TableRecord | undefined {
    const syntax = { ...this.syntax, comments: NO_COMMENTS };
    return new RecordReader(this.text.subarray(0, comment.end), syntax, comment).nextIfSound();
  }

  private split(add: (cell: string, count: number, quoted: boolean) => void): void {
    this.splitter.split((cell, quoted) => {
      const repeat = this.syntax.repeats && !quoted ? repeatOf(cell) : undefined;
      add(repeat?.value ?? cell, repeat?.count ?? 1, quoted);
    });
  }
}
