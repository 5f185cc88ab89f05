const SHOWN_BYTES = 200;
const MAX_LISTED = 1000;

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** As much of a line as is shown, and as is needed to judge it. */
export function lineText(text: Buffer, { start, end }: Span): string {
  return text.toString('utf8', start, Math.min(end, start + SHOWN_BYTES));
}

/** The lines that were left out, for `skipped_lines`. */
export class SkippedLines {
  private readonly lines: string[] = [];
  private unlisted = 0;

  constructor(private readonly text: Buffer) {}

  add(span: Span): void {
    if (this.lines.length < MAX_LISTED) this.lines.push(lineText(this.text, span).replace(/\t+$/, ''));
    else this.unlisted++;
  }

  list(): string[] {
    return this.unlisted > 0 ? [...this.lines, `and ${this.unlisted} more lines`] : this.lines;
  }
}
