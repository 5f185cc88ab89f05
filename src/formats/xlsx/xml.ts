import { Damage } from '../binary/faults.js';
import { hasSignature } from '../bytes.js';

const [OPEN, CLOSE, SLASH, COLON, EQUALS, BANG, QUERY, QUOTE, APOSTROPHE, SPACE] = Buffer.from('<>/:=!?"\' ');
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
/** Excel's 32,767 characters to a cell, each written as an entity. */
export const LONGEST_TEXT = 1 << 19;
const MAX_ATTRIBUTES = 256;

function unescaped(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#x([\da-fA-F]{1,6})|#(\d{1,7})|(lt|gt|amp|quot|apos));/g, (whole, hex, decimal, name) => {
    if (name) return ENTITIES[name];
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/**
 * Walks the tags of XML where it lies, and makes a string only on request. Prefixes of names are passed over. It knows
 * no document type, so no entity expands, or leads to another file.
 */
export class XmlTags {
  /** Just after the tag. */
  at = 0;
  /** As in `<a>` and `<a/>`. */
  opens = false;
  /** As in `</a>` and `<a/>`. */
  closes = false;
  /** Where the value that `find` found lies. */
  start = 0;
  end = 0;
  private nameStart = 0;
  private nameEnd = 0;
  private attributes = 0;
  /** For each attribute, where its name starts and ends, and where its value does. */
  private readonly places = new Uint32Array(4 * MAX_ATTRIBUTES);

  constructor(readonly bytes: Buffer) {}

  /** Moves to the next tag. False if there is none. */
  next(): boolean {
    const { bytes, places } = this;
    let at = this.endOfText() + 1;
    while (bytes[at] === BANG || bytes[at] === QUERY) {
      this.at = this.after(hasSignature(bytes, '!--', at) ? '-->' : hasSignature(bytes, '![', at) ? ']]>' : '>', at);
      at = this.endOfText() + 1;
    }
    if (at > bytes.length) return false;
    this.opens = bytes[at] !== SLASH;
    this.nameStart = this.opens ? at : ++at;
    for (let byte = bytes[at]; byte > SPACE && byte !== CLOSE && byte !== SLASH; byte = bytes[++at]) {
      if (byte === COLON) this.nameStart = at + 1;
    }
    this.nameEnd = at;
    let count = 0;
    for (let name = at, nameEnd = at; bytes[at] !== CLOSE; at++) {
      const byte = bytes[at];
      if (at >= bytes.length || count === places.length) throw new Damage('a tag of its XML does not end');
      if (byte === QUOTE || byte === APOSTROPHE) {
        places[count++] = name;
        places[count++] = nameEnd;
        places[count++] = ++at;
        while (at < bytes.length && bytes[at] !== byte) at++;
        places[count++] = at;
      } else if (byte > SPACE && byte !== EQUALS) {
        if (at > nameEnd || bytes[at - 1] === COLON) name = at;
        nameEnd = at + 1;
      }
    }
    this.attributes = count;
    this.closes = !this.opens || bytes[at - 1] === SLASH;
    this.at = at + 1;
    return true;
  }

  /** Moves to the next tag inside the element `name`, which is open. False at the tag that ends it. */
  nextIn(name: string): boolean {
    if (this.closes && this.is(name)) return false;
    if (!this.next()) throw new Damage(`an element ${name} of its XML does not end`);
    return !(this.closes && this.is(name));
  }

  /** Moves to the next start of an element `name`. False if there is none. */
  nextOf(name: string): boolean {
    while (this.next()) if (this.begins(name)) return true;
    return false;
  }

  begins(name: string): boolean {
    return this.opens && this.is(name);
  }

  /** Sets `start` and `end` to the value of an attribute, if the tag has it. */
  find(name: string): boolean {
    const { places } = this;
    for (let at = 0; at < this.attributes; at += 4) {
      if (places[at + 1] - places[at] !== name.length || !hasSignature(this.bytes, name, places[at])) continue;
      this.start = places[at + 2];
      this.end = places[at + 3];
      return true;
    }
    return false;
  }

  attribute(name: string): string | undefined {
    return this.find(name) ? unescaped(this.slice(this.start, this.end)) : undefined;
  }

  /** Where the next markup begins. */
  endOfText(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== OPEN) at++;
    return at;
  }

  /** The text that the element begins with. */
  text(): string {
    let text = '';
    while (!this.closes) {
      const end = this.endOfText();
      text += unescaped(this.slice(this.at, end));
      if (!hasSignature(this.bytes, '<![CDATA[', end) || text.length > LONGEST_TEXT) break;
      this.at = this.after(']]>', end);
      text += this.slice(end + '<![CDATA['.length, this.at - ']]>'.length);
    }
    return text;
  }

  private is(name: string): boolean {
    return this.nameEnd - this.nameStart === name.length && hasSignature(this.bytes, name, this.nameStart);
  }

  private slice(start: number, end: number): string {
    if (end - start > LONGEST_TEXT) throw new Damage(`a text in it has ${end - start} bytes`);
    return this.bytes.toString('utf8', start, end);
  }

  private after(mark: string, from: number): number {
    const at = this.bytes.indexOf(mark, from, 'latin1');
    if (at < 0) throw new Damage(`its XML lacks a ${mark}`);
    return at + mark.length;
  }
}
