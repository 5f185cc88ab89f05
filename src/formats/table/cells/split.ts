import { valueError } from '../../../errors.js';
import { BLANKS } from '../delimiter-names.js';
import type { Comments } from '../lines/comments.js';
import { isBlank, isDigit, isLineEnd, type LineCursor, QUOTE } from '../lines/cursor.js';

export interface Syntax {
  /** One ASCII character. */
  readonly delimiter: string;
  readonly comments: Comments;
  /** In place of the delimiter: the characters in each field. */
  readonly widths?: readonly number[];
  /** Whether `3*0.0` is three cells. */
  readonly repeats?: boolean;
  /** Where the numbers of columns that line up end, in bytes from a line's start. */
  readonly fieldEnds?: readonly number[];
  /** Whether a row of empty cells is a row. */
  readonly keepsEmptyRows?: boolean;
}

/** Gets each cell, unquoted and trimmed, with the cursor just past it. */
export type CellSink = (cell: string, quoted: boolean) => void;

/** A longer cell is cut short. It is a label, or a whole line under the wrong delimiter. */
const MAX_CELL_BYTES = 1 << 20;
/** Up to here, a loop is cheaper than a call into Node. */
const LOOPED_BYTES = 12;
/** Blanks that stand inside a value: MATLAB's `1 + 2i`, and `12 %` on a line that ends so. */
const REST_OF_VALUE = /^ [-+] [\d.]+(?:e[-+]?\d+)?(?:[ij]|im)\b|^ %(?=\s*$|\s+[-\d].* %\s*$)/;
const AHEAD_BYTES = 256;

function cellText(text: Buffer, start: number, end: number): string {
  if (end - start > MAX_CELL_BYTES) return `${text.toString('utf8', start, start + MAX_CELL_BYTES)}\u2026`;
  let cell = '';
  for (let at = start; at < end; at++) {
    if (end - start > LOOPED_BYTES || text[at] > 0x7f) return text.toString('utf8', start, end).trim();
    cell += String.fromCharCode(text[at]);
  }
  return cell.trim();
}

/** Cuts lines into cells, at a delimiter or at fixed widths. */
export class Splitter {
  private readonly separator: number;
  private readonly byBlanks: boolean;

  constructor(
    private readonly cursor: LineCursor,
    private readonly syntax: Syntax,
  ) {
    this.separator = syntax.delimiter.charCodeAt(0);
    this.byBlanks = syntax.delimiter === BLANKS;
  }

  /** Stops at the end of the line, or at a comment. */
  split(sink: CellSink): void {
    const { cursor, syntax } = this;
    if (syntax.widths) {
      this.splitAtWidths(syntax.widths, sink);
      return;
    }
    for (let previous: string | undefined; ; cursor.at++) {
      this.skipPadding();
      if (syntax.comments.replacesCell(cursor, syntax.delimiter, previous)) return;
      if (this.byBlanks && cursor.atLineEnd()) return;
      const quoted = cursor.text[cursor.at] === QUOTE ? this.readQuoted() : undefined;
      previous = quoted ?? this.readBare();
      sink(previous, quoted !== undefined);
      if (!this.separates(cursor.text[cursor.at])) return;
    }
  }

  /** What stands past the last field makes one more cell, so that it is not lost unseen. */
  private splitAtWidths(widths: readonly number[], sink: CellSink): void {
    const { cursor } = this;
    const { text, at: lineStart } = cursor;
    const atComment = (): boolean =>
      (cursor.at === lineStart || isBlank(text[cursor.at - 1])) && this.syntax.comments.replacesCell(cursor, BLANKS);
    this.skipPadding();
    if (cursor.atLineEnd() || atComment()) return;
    cursor.at = lineStart;
    for (const width of widths) {
      const start = cursor.at;
      for (let left = width; left > 0 && !cursor.atLineEnd(); left--) {
        do cursor.at++;
        while ((text[cursor.at] & 0xc0) === 0x80);
      }
      sink(cellText(text, start, cursor.at), false);
    }
    const start = cursor.at;
    while (!cursor.atLineEnd() && !atComment()) cursor.at++;
    const rest = cellText(text, start, cursor.at);
    if (rest) sink(rest, false);
  }

  private separates(byte: number): boolean {
    return this.byBlanks ? isBlank(byte) : byte === this.separator;
  }

  private skipPadding(): void {
    const { cursor } = this;
    while (isBlank(cursor.text[cursor.at]) && (this.byBlanks || cursor.text[cursor.at] !== this.separator)) cursor.at++;
  }

  private readBare(): string {
    const { cursor } = this;
    const { text, at: start } = cursor;
    const { comments, delimiter } = this.syntax;
    let at = start;
    for (; at < text.length; at++) {
      if (isDigit(text[at])) continue;
      if (isLineEnd(text[at]) || this.separates(text[at])) break;
      if (at === start || !comments.mayStartWith(text[at])) continue;
      cursor.at = at;
      if (comments.endsCell(cursor, delimiter, start)) break;
    }
    cursor.at = at;
    const mayGoOn = this.byBlanks && isDigit(text[at - 1]) && text[at + 1] < 0x30 && !isDigit(text[at + 2]);
    if (mayGoOn && !isBlank(text[at + 1]) && !(comments.areGiven && comments.mayStartWith(text[at + 1]))) {
      cursor.at += REST_OF_VALUE.exec(cursor.ahead(AHEAD_BYTES))?.[0].length ?? 0;
    }
    return cellText(text, start, cursor.at);
  }

  /** Undefined, with nothing taken, if text follows the closing quote: then the quotes are part of the cell. */
  private readQuoted(): string | undefined {
    const { cursor } = this;
    const { text, at: start } = cursor;
    let end = start + 1;
    let lines = 0;
    for (; end < text.length && (text[end] !== QUOTE || text[end + 1] === QUOTE); end++) {
      if (text[end] === QUOTE) end++;
      else if (text[end] === 0x0a || (text[end] === 0x0d && text[end + 1] !== 0x0a)) lines++;
    }
    if (end >= text.length) {
      throw valueError('a quote opens here and never closes; is the file cut off?', `line ${cursor.line}`);
    }
    cursor.at = end + 1;
    if (!this.byBlanks) this.skipPadding();
    if (!cursor.atLineEnd() && !this.separates(text[cursor.at]) && !this.syntax.comments.replacesCell(cursor, BLANKS)) {
      cursor.at = start;
      return undefined;
    }
    cursor.line += lines;
    const cell = cellText(text, start + 1, end);
    return cell.includes('"') ? cell.replaceAll('""', '"') : cell;
  }
}
