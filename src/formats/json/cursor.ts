import { isUtf8 } from 'node:buffer';
import { type LinalgError, limitError, quote, valueError } from '../../errors.js';
import { asBuffer } from '../bytes.js';
import { HeapBudget } from '../heap.js';
import { toUtf8, utf16Of, withoutByteOrderMark } from '../text-encoding.js';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const COLON = 0x3a;
const BACKSLASH = 0x5c;

/** Options become JavaScript values, which take many times their text's size. */
const MAX_OPTION_BYTES = 2 << 20;
const MAX_OPTION_DEPTH = 32;
/** More than a call has options and arrays. */
const MAX_FIELDS = 1024;

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

function endsWord(byte: number): boolean {
  return isSpace(byte) || byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT;
}

/** The text as UTF-8, with no mark. */
export function jsonText(bytes: Uint8Array): Uint8Array {
  // A request's first two bytes are ASCII, so only UTF-16 has a zero or a mark there.
  return (bytes[0] === 0 || bytes[1] === 0 || bytes[0] >= 0xfe) && utf16Of(bytes)
    ? toUtf8(bytes)
    : withoutByteOrderMark(bytes);
}

/** A position in JSON text. `JSON.parse` would make a JavaScript array of every number, and round 64-bit integers. */
export class JsonCursor {
  readonly bytes: Buffer;
  at = 0;

  constructor(
    bytes: Uint8Array,
    readonly heap = new HeapBudget(),
  ) {
    this.bytes = asBuffer(bytes);
  }

  /** The next byte that is not white space, or -1 at the end. */
  peek(): number {
    const { bytes } = this;
    while (this.at < bytes.length && isSpace(bytes[this.at])) this.at++;
    return this.at < bytes.length ? bytes[this.at] : -1;
  }

  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Whether a list of objects stands next. */
  atRecords(): boolean {
    const start = this.at;
    const found = this.take(OPEN_LIST) && this.peek() === OPEN_OBJECT;
    this.at = start;
    return found;
  }

  /** Generated clients write `{}` for an array that was never set. */
  takeEmptyObject(): boolean {
    const start = this.at;
    if (this.take(OPEN_OBJECT) && this.take(CLOSE_OBJECT)) return true;
    this.at = start;
    return false;
  }

  /** Takes the ASCII `word`, if it stands next. */
  takeWord(word: string): boolean {
    this.peek();
    const { bytes, at } = this;
    for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word.charCodeAt(i)) return false;
    if (at + word.length < bytes.length && !endsWord(bytes[at + word.length])) return false;
    this.at += word.length;
    return true;
  }

  syntaxError(expected: string, path?: string): LinalgError {
    const found = this.peek() < 0 ? 'the end of the text' : quote(this.bytes.toString('utf8', this.at, this.at + 16));
    return valueError(`invalid JSON at byte ${this.at}: expected ${expected}, found ${found}`, path);
  }

  expectEnd(): void {
    if (this.peek() >= 0) throw this.syntaxError('the end of the text');
  }

  /** The text of a value that is not quoted or bracketed. */
  readWord(): string {
    this.peek();
    const start = this.at;
    while (this.at < this.bytes.length && !endsWord(this.bytes[this.at])) this.at++;
    this.heap.expectText(this.at - start, true, 'a word');
    return this.bytes.toString('utf8', start, this.at);
  }

  /** With `list`, which says what holds it, the string counts as kept. */
  readString(list?: string): string {
    this.peek();
    const start = this.at;
    const simple = this.skipString();
    this.heap.expectText(this.at - start, simple, 'a string');
    if (list !== undefined) this.heap.claimStrings(1, this.at - start, simple, list);
    return simple ? this.bytes.toString('latin1', start + 1, this.at - 1) : (this.parseFrom(start) as string);
  }

  /** Returns whether it is ASCII with no escape. */
  skipString(): boolean {
    if (this.peek() !== QUOTE) throw this.syntaxError('a string in double quotes');
    const { bytes } = this;
    const start = this.at;
    let end = start + 1;
    let simple = true;
    for (; end < bytes.length && bytes[end] !== QUOTE; end++) {
      const byte = bytes[end];
      if (byte < 0x20 || byte > 0x7f || byte === BACKSLASH) simple = false;
      if (byte === BACKSLASH) end++;
    }
    if (end >= bytes.length) throw valueError(`invalid JSON at byte ${start}: this string has no closing quote`);
    this.at = end + 1;
    return simple;
  }

  /** Calls `readValue` with the cursor at each member's value. */
  readObject(readValue: (key: string) => void, path?: string): void {
    if (!this.take(OPEN_OBJECT)) throw this.syntaxError('an object, such as {"x": [1, 2, 3]}', path);
    if (this.take(CLOSE_OBJECT)) return;
    do {
      const key = this.readString();
      if (!this.take(COLON)) throw this.syntaxError('":"', path);
      readValue(key);
    } while (this.take(COMMA));
    if (!this.take(CLOSE_OBJECT)) throw this.syntaxError('"," or "}"', path);
  }

  /** Like `readObject`, for members with distinct names. One whose value is `null` counts as absent. */
  readFields(readValue: (key: string) => void, path?: string): void {
    const seen = new Set<string>();
    this.readObject((key) => {
      if (this.takeWord('null')) return;
      if (seen.has(key)) throw valueError(`${quote(key)} is given twice; give it once`, path);
      if (seen.add(key).size > MAX_FIELDS) throw limitError(`an object may have ${MAX_FIELDS} members`);
      this.heap.claimStrings(1, key.length, false, 'the names of members');
      readValue(key);
    }, path);
  }

  /** Passes over a value, checking little more than that its brackets close. */
  skipValue(path: string, mostDepth = Infinity): void {
    let depth = 0;
    do {
      const byte = this.peek();
      if (byte === QUOTE) this.skipString();
      else if (byte < 0 || (depth === 0 && endsWord(byte))) throw this.syntaxError('a value', path);
      else if (depth === 0 && byte !== OPEN_LIST && byte !== OPEN_OBJECT) this.readWord();
      else this.at++;
      if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
      if (depth > mostDepth) throw valueError(`nested more than ${mostDepth} deep`, path);
      if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
    } while (depth > 0);
  }

  /** Any small value, as `JSON.parse` gives it. */
  readOption(path: string): unknown {
    this.peek();
    const start = this.at;
    this.skipValue(path, MAX_OPTION_DEPTH);
    if (this.at - start > MAX_OPTION_BYTES) throw limitError(`${path}: an option may take ${MAX_OPTION_BYTES} bytes`);
    this.heap.claimOption(this.at - start, path);
    return this.parseFrom(start, path);
  }

  private parseFrom(start: number, path?: string): unknown {
    const text = this.bytes.subarray(start, this.at);
    if (!isUtf8(text)) throw valueError(`invalid JSON at byte ${start}: the text is not UTF-8`, path);
    try {
      return JSON.parse(text.toString());
    } catch {
      throw valueError(`invalid JSON at byte ${start}: ${quote(text.toString())} is not a JSON value`, path);
    }
  }
}
