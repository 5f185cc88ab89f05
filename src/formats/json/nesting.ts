import { MAX_RANK } from '../../array/nd-array.js';
import { type LinalgError, valueError } from '../../errors.js';
import { CLOSE_LIST, COMMA, type JsonCursor, OPEN_LIST, OPEN_OBJECT } from './cursor.js';

/** Reads the innermost values of nested lists. */
export interface Leaves {
  /** Reads one value, or says what is wrong with it. */
  readOne(): string | undefined;
  /** Reads as many as it can, each with its comma, and returns how many. Negated, if the last has no comma. */
  readRun?(): number;
}

/** Walks nested lists, or a bare value, holding them to one shape. */
export class Nesting {
  readonly shape: number[] = [];
  private readonly index: number[] = [];
  private rank = -1;

  constructor(
    private readonly cursor: JsonCursor,
    private readonly name: string,
    private readonly leaves: Leaves,
  ) {
    this.readValue(0);
  }

  private place(depth: number): string {
    const steps = this.index.slice(0, depth).map((at) => `[${at}]`);
    return this.name + steps.join('');
  }

  private ragged(depth: number, found: string): LinalgError {
    return valueError(`${found}; an array's lists must be equally long and equally deep`, this.place(depth));
  }

  private readValue(depth: number): void {
    const byte = this.cursor.peek();
    if (byte === OPEN_LIST) {
      if (depth === this.rank) throw this.ragged(depth, 'found a list where the first has a single value');
      if (depth === MAX_RANK) throw valueError(`lists may be nested ${MAX_RANK} deep at the most`, this.name);
      this.readList(depth);
      return;
    }
    if (byte < 0 || byte === COMMA || byte === CLOSE_LIST) throw this.cursor.syntaxError('a value', this.place(depth));
    if (byte === OPEN_OBJECT) {
      throw valueError('found an object; a complex array is one {"re": [...], "im": [...]}', this.place(depth));
    }
    if (this.rank < 0) this.rank = depth;
    if (depth !== this.rank) throw this.ragged(depth, 'found a single value where the first has a list');
    const fault = this.leaves.readOne();
    if (fault) throw valueError(fault, this.place(depth));
  }

  private readList(depth: number): void {
    const { cursor, leaves } = this;
    cursor.at++;
    let length = 0;
    if (cursor.take(CLOSE_LIST)) {
      if (this.rank < 0) this.rank = depth + 1;
    } else {
      if (this.rank < 0 && cursor.peek() !== OPEN_LIST) this.rank = depth + 1;
      do {
        const run = depth + 1 === this.rank && leaves.readRun ? leaves.readRun() : 0;
        length += Math.abs(run);
        if (run < 0) break;
        this.index[depth] = length++;
        this.readValue(depth + 1);
      } while (cursor.take(COMMA));
      if (!cursor.take(CLOSE_LIST)) throw cursor.syntaxError('"," or "]"', this.place(depth));
    }
    this.shape[depth] ??= length;
    if (length !== this.shape[depth]) {
      throw this.ragged(depth, `this list has length ${length} where the first has ${this.shape[depth]}`);
    }
  }
}
