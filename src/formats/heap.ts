import { constants } from 'node:buffer';
import { heapError, limitError } from '../errors.js';

/** A string's own head, its place in a list that grows, and its places in the lists that a sort makes. */
const STRING_BYTES = 96;
/** For each byte of a text that is worked on. Replacing characters makes a value of each. */
const ASCII_WORK_BYTES = 2;
const WIDE_WORK_BYTES = 24;
/** For each byte of an option's text: as values, and at worst, with a fault reported for every item. */
const OPTION_BYTES = 40;
const OPTION_WORK_BYTES = 600;

/**
 * Holds the JavaScript values that a request makes to a budget, from their sizes and before they exist. Running out
 * of heap in one large allocation ends the whole process, and not only the thread.
 */
export class HeapBudget {
  private spent = 0;
  /** The most that one value needs while it is worked on. That room stays free, since the work may come at any time. */
  private working = 0;

  /** `beforeBigIntegers` may throw, to send the request elsewhere. */
  constructor(
    private readonly room = Infinity,
    private readonly beforeBigIntegers?: () => void,
  ) {}

  get left(): number {
    return this.room - this.spent - this.working;
  }

  /** For values that are soon dropped. */
  expect(bytes: number, what: string): void {
    this.working = Math.max(this.working, bytes);
    this.claim(0, what);
  }

  /** For values that are kept until the request ends. */
  claim(bytes: number, what: string): void {
    this.spent += bytes;
    if (this.left < 0) throw heapError(`with ${what}, the request`, this.room - this.left, this.room);
  }

  /** Before one string is made of `bytes` of UTF-8, and is trimmed, escaped or compared. Plain ASCII needs no escape. */
  expectText(bytes: number, isPlainAscii: boolean, what: string): void {
    this.expect(bytes * (isPlainAscii ? ASCII_WORK_BYTES : WIDE_WORK_BYTES), what);
    if (bytes > constants.MAX_STRING_LENGTH) throw limitError(`${what} may take ${constants.MAX_STRING_LENGTH} bytes`);
  }

  /** Before `bytes` of text are parsed as the option `name`, and checked. */
  claimOption(bytes: number, name: string): void {
    this.expect(bytes * OPTION_WORK_BYTES, name);
    this.claim(bytes * OPTION_BYTES, name);
  }

  /** Before quadruple digits are read or written. They go through `BigInt`, in a time that their size does not tell. */
  expectQuad(): void {
    this.beforeBigIntegers?.();
  }

  /** For `count` strings in an array, with `units` of UTF-16 between them, and with room to sort them. */
  claimStrings(count: number, units: number, isAscii: boolean, what: string): void {
    this.claim(count * STRING_BYTES + units * (isAscii ? 1 : 4), what);
  }
}
