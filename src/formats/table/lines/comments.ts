import { BLANKS } from '../delimiter-names.js';
import type { TableOptions } from '../options.js';
import { ERROR_VALUE } from '../values/spelling.js';
import { isBlank, type LineCursor } from './cursor.js';

export const USUAL_MARKS = ['#', '%', '!', '@', '//'];
/** As much of a line as the rules look at. */
const AHEAD_BYTES = 256;
const VALUE = /^(?:[-+]?[\d.,]+(?:[edq]?[-+]?\d{1,4})?%?|[-+]?inf|nan|na|n\/a|null|[-?*]+)$/i;
const SLASH = 0x2f;
const MAX_VALUE_LENGTH = 100;
/** A spreadsheet fills a column that is too narrow with these. */
const HASHES = /^#{2,}[,;|\t]/;
const WINDOWS_SPECIAL = /^#(INF|IND|[QS]NAN)/;

/** An order's number, or a colour. */
export function isHashLabel(cell: string): boolean {
  return /^#(\d+|[\da-f]{6})$/i.test(cell);
}

/** Says where a comment starts. The marks also turn up in cells: `#N/A`, `12 %`, `Item #`, `% of GDP`. */
export class Comments {
  private readonly firstBytes = new Uint8Array(256);

  /** With `areGiven`, the marks are the caller's own. */
  constructor(
    readonly marks: readonly string[],
    readonly areGiven = false,
    private readonly missing: readonly string[] = [],
    private readonly keepsHashLabels = false,
  ) {
    for (const mark of marks) this.firstBytes[Buffer.from(mark)[0]] = 1;
  }

  static of({ comments, missing }: TableOptions): Comments {
    return new Comments(
      comments === undefined ? USUAL_MARKS : [comments].filter(Boolean),
      comments !== undefined,
      missing,
    );
  }

  without(mark: string): Comments {
    return this.marks.includes(mark)
      ? new Comments(
          this.marks.filter((other) => other !== mark),
          this.areGiven,
          this.missing,
          this.keepsHashLabels,
        )
      : this;
  }

  /** The same, but `#12` is a cell. */
  withHashLabels(): Comments {
    return new Comments(this.marks, this.areGiven, this.missing, true);
  }

  mayStartWith(byte: number): boolean {
    return this.firstBytes[byte] === 1;
  }

  /** Where a cell would start. `previous` is the cell before, if there is one. */
  replacesCell(cursor: LineCursor, delimiter: string, previous?: string): boolean {
    const isBetweenCells = previous !== undefined && delimiter !== BLANKS;
    if (!this.mayStartWith(cursor.text[cursor.at])) return false;
    if (isBetweenCells && !this.areGiven && !VALUE.test(previous)) return false;
    const found = this.find(cursor, delimiter);
    if (!found) return false;
    if (this.keepsHashLabels && previous === undefined && isHashLabel(found.mark + found.rest.split(/[\s,;|]/, 1)[0]))
      return false;
    if (!isBetweenCells) return true;
    if (!found.rest.startsWith(' ')) return false;
    const [followsBlank, isLast] = [cursor.text[cursor.at - 1] === 0x20, !found.rest.includes(delimiter)];
    return found.isSure ? followsBlank || isLast : followsBlank && isLast;
  }

  /** Inside a cell that began at `start`. Only a value is cut short: in a label, the mark is a part of it. */
  endsCell(cursor: LineCursor, delimiter: string, start: number): boolean {
    const { text, at } = cursor;
    const followsBlank = isBlank(text[at - 1]);
    if (at - start > MAX_VALUE_LENGTH || !(followsBlank || this.areGiven || text[at] === 0x23)) return false;
    const found = VALUE.test(text.toString('latin1', start, at).trim()) && this.find(cursor, delimiter);
    if (!found) return false;
    if (this.areGiven) return true;
    const endsWithMark = found.rest.trim() === '' || found.rest.trimStart().startsWith(delimiter);
    if (followsBlank) return !(found.mark === '%' && endsWithMark);
    return !/^[\d,;|\t]|^ +[-\d]/.test(found.rest);
  }

  private find(cursor: LineCursor, delimiter: string): { mark: string; rest: string; isSure: boolean } | undefined {
    const { text, at } = cursor;
    if (!this.mayStartWith(text[at]) || (text[at] === SLASH && !this.areGiven && text[at + 1] !== SLASH))
      return undefined;
    const ahead = cursor.ahead(AHEAD_BYTES);
    const mark = this.marks.find((candidate) => ahead.startsWith(candidate));
    if (!mark || ERROR_VALUE.test(ahead) || HASHES.test(ahead) || WINDOWS_SPECIAL.test(ahead)) return undefined;
    if (this.missing.length > 0 && this.missing.includes(ahead.split(delimiter, 1)[0].trim())) return undefined;
    return { mark, rest: ahead.slice(mark.length), isSure: this.areGiven || mark === '#' };
  }
}
