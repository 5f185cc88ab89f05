import { valueError } from '../../errors.js';

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = ' ';

const QUOTE = 0x22;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
/** Cells become strings here, which take many times their text's size. */
export const MAX_COLUMNS = 1 << 22;
/** What spreadsheets write in place of a value. Taken for comments, they would drop their rows unseen. */
const ERROR_VALUE = /^#(N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|NV\b|WERT!|#{2,}[,;|\t])/;
const ENDS_IN_A_NUMBER = /^[-+]?[\d.,]+([edq]?[-+]?\d{1,4})?$/i;

export interface Syntax {
  /** One ASCII character. */
  readonly delimiter: string;
  /** What starts a comment; empty for none. */
  readonly comments: string;
}

export interface TableRecord {
  /** Unquoted and trimmed. */
  readonly cells: string[];
  /** From 1. */
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

/** The plain reader: splits UTF-8 text into records of cells, passing over comments and empty rows. */
export class RecordReader {
  private readonly delimiter: number;
  private readonly commentStart: number;

  constructor(
    private readonly text: Buffer,
    private readonly syntax: Syntax,
    public at = 0,
    public line = 1,
  ) {
    this.delimiter = syntax.delimiter.charCodeAt(0);
    this.commentStart = Buffer.from(syntax.comments)[0] ?? -1;
  }

  next(): TableRecord | undefined {
    while (this.at < this.text.length) {
      const { at: start, line } = this;
      const cells = this.readCells();
      const end = this.at;
      this.skipLine();
      // A lone "" is how a missing value is written in a table of one column.
      if (cells.some((cell) => cell !== '') || (cells.length === 1 && this.text[start] === QUOTE)) {
        return { cells, line, start, end };
      }
    }
    return undefined;
  }

  skipLine(): void {
    const { text } = this;
    while (!this.atLineEnd()) this.at++;
    if (text[this.at] === RETURN && text[this.at + 1] === LINE_FEED) this.at++;
    this.at = Math.min(this.at + 1, text.length);
    this.line++;
  }

  private atLineEnd(): boolean {
    return this.at >= this.text.length || this.text[this.at] === LINE_FEED || this.text[this.at] === RETURN;
  }

  private atBlank(): boolean {
    return this.text[this.at] === 0x20 || this.text[this.at] === 0x09;
  }

  private atDelimiter(): boolean {
    return this.syntax.delimiter === BLANKS ? this.atBlank() : this.text[this.at] === this.delimiter;
  }

  private skipPadding(): void {
    while (this.atBlank() && (this.syntax.delimiter === BLANKS || !this.atDelimiter())) this.at++;
  }

  /** The text from here on, if it starts with the comment mark. */
  private commentAhead(): string | undefined {
    if (this.text[this.at] !== this.commentStart) return undefined;
    const ahead = this.text.toString('utf8', this.at, this.at + 32);
    return ahead.startsWith(this.syntax.comments) && !ERROR_VALUE.test(ahead) ? ahead : undefined;
  }

  private readCells(): string[] {
    const cells: string[] = [];
    const byBlanks = this.syntax.delimiter === BLANKS;
    for (;;) {
      this.skipPadding();
      const comment = this.commentAhead();
      // Further along a line, "#4" or "#ff0000" is more likely a cell.
      if (comment && (byBlanks || cells.length === 0 || comment[this.syntax.comments.length] === ' ')) return cells;
      if (byBlanks && this.atLineEnd()) return cells;
      cells.push((this.text[this.at] === QUOTE ? this.readQuoted() : undefined) ?? this.readBare());
      if (cells.length > MAX_COLUMNS) throw valueError(`a table may have ${MAX_COLUMNS} columns`, `line ${this.line}`);
      if (!this.atDelimiter()) return cells;
      this.at++;
    }
  }

  private readBare(): string {
    const start = this.at;
    let firstMark = true;
    for (; !this.atLineEnd() && !this.atDelimiter(); this.at++) {
      if (!firstMark || !this.commentAhead()) continue;
      firstMark = false;
      const before = this.text.toString('utf8', start, this.at).trim();
      if (before.length < 100 && ENDS_IN_A_NUMBER.test(before)) break;
    }
    return this.text.toString('utf8', start, this.at).trim();
  }

  /** Undefined, with nothing taken, if text follows the closing quote: then the quotes are part of the cell. */
  private readQuoted(): string | undefined {
    const { text, at: start } = this;
    let end = text.indexOf(QUOTE, start + 1);
    while (end >= 0 && text[end + 1] === QUOTE) end = text.indexOf(QUOTE, end + 2);
    if (end < 0) throw valueError('a quote opens here and never closes; is the file cut off?', `line ${this.line}`);
    this.at = end + 1;
    if (this.syntax.delimiter !== BLANKS) this.skipPadding();
    if (!this.atLineEnd() && !this.atDelimiter() && !this.commentAhead()) {
      this.at = start;
      return undefined;
    }
    const cell = text.toString('utf8', start + 1, end);
    this.line += cell.match(/\r\n?|\n/g)?.length ?? 0;
    return cell.replaceAll('""', '"').trim();
  }
}
