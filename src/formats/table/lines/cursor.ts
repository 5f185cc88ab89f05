export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const QUOTE = 0x22;

/** A place in the text. */
export interface Place {
  readonly start: number;
  /** From 1. */
  readonly line: number;
}

export function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09;
}

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

/** Walks UTF-8 text, counting its lines, however they end. */
export class LineCursor {
  at: number;
  line: number;

  constructor(
    readonly text: Buffer,
    { start, line }: Place = { start: 0, line: 1 },
  ) {
    this.at = start;
    this.line = line;
  }

  get place(): Place {
    return { start: this.at, line: this.line };
  }

  atLineEnd(): boolean {
    return this.at >= this.text.length || isLineEnd(this.text[this.at]);
  }

  /** The rest of the line, or its first `most` bytes. */
  ahead(most: number): string {
    const { text, at } = this;
    let end = at;
    while (end < at + most && end < text.length && !isLineEnd(text[end])) end++;
    return text.toString('utf8', at, end);
  }

  toLineEnd(): void {
    while (!this.atLineEnd()) this.at++;
  }

  skipLine(): void {
    const { text } = this;
    this.toLineEnd();
    if (text[this.at] === RETURN && text[this.at + 1] === LINE_FEED) this.at++;
    this.at = Math.min(this.at + 1, text.length);
    this.line++;
  }
}
