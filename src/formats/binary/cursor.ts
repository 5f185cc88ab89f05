import { asBuffer } from '../bytes.js';
import { Damage } from './faults.js';

/** Reads fields one after another. Anything outside its bytes is damage. */
export class Cursor {
  readonly bytes: Buffer;
  at = 0;

  constructor(
    bytes: Uint8Array,
    readonly bigEndian = false,
  ) {
    this.bytes = asBuffer(bytes);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  seek(at: number): this {
    this.at = at;
    return this;
  }

  /** Passes over `count` bytes, and gives the place of the first. */
  skip(count: number): number {
    const { at } = this;
    if (!(at >= 0 && count >= 0 && count <= this.left)) {
      throw new Damage(`${count} bytes are wanted at byte ${at} of a part that has ${this.bytes.length}`);
    }
    this.at += count;
    return at;
  }

  take(count: number): Buffer {
    return this.bytes.subarray(this.skip(count), this.at);
  }

  /** Of 1 to 4 bytes. */
  uint(width: number): number {
    const at = this.skip(width);
    return this.bigEndian ? this.bytes.readUIntBE(at, width) : this.bytes.readUIntLE(at, width);
  }

  /** Of 1 to 4 bytes, or 8. A value beyond 2^53 is rounded, which leaves it too large for any size or place. */
  int(width: number): number {
    if (width === 8)
      return this.bigEndian ? this.int(4) * 2 ** 32 + this.uint(4) : this.uint(4) + this.int(4) * 2 ** 32;
    const unused = 32 - 8 * width;
    return (this.uint(width) << unused) >> unused;
  }

  /** Seven bits to a byte, the lowest first. */
  varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 70; weight *= 128) {
      const byte = this.bytes[this.skip(1)];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new Damage('a number has more than 64 bits');
  }
}

export function checkedCount(count: number | undefined, what: string): number {
  if (count === undefined || !Number.isSafeInteger(count) || count < 0) throw new Damage(`${what} is ${count}`);
  return count;
}
