// Rows as JSON: a list of objects, or JSON Lines. They become cells, which get the rules of a text table.
import { LinalgError, quote, valueError } from '../../errors.js';
import { CellGrid } from '../table/grid.js';
import type { Table, TableOptions } from '../table/options.js';
import { CLOSE_LIST, COMMA, type JsonCursor, OPEN_LIST, OPEN_OBJECT, QUOTE } from './cursor.js';

const NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?|NaN|-?Infinity)$/;
/** Not a blank, or a row of nulls would be an empty row. */
const NULL_CELL = 'NA';

class RecordReader {
  private readonly grid: CellGrid;
  private readonly columns = new Map<string, number>();
  /** For each column, where its value starts in this row; -1 if the row has none. */
  private readonly starts: number[] = [];
  private rows = 0;
  private hasObjects = false;
  private listLength?: number;

  constructor(
    private readonly cursor: JsonCursor,
    private readonly name: string,
    options: TableOptions,
  ) {
    this.grid = new CellGrid(options);
  }

  readRow(): void {
    const path = `${this.name}[${this.rows}]`;
    const first = this.cursor.peek();
    if (first < 0 || first === CLOSE_LIST || first === COMMA) throw this.cursor.syntaxError('a row', path);
    if (this.rows++ === 0) this.hasObjects = first === OPEN_OBJECT;
    if (this.hasObjects !== (first === OPEN_OBJECT))
      throw valueError(`rows must all be objects, or none; the first is${this.hasObjects ? '' : ' not'} one`, path);
    if (first === OPEN_OBJECT) this.readObject(path);
    else if (first === OPEN_LIST) this.readList(path);
    else this.readCell(path);
    this.grid.endRow();
  }

  finish(): Table {
    const names = [...this.columns.keys()];
    if (`${names.toSorted()}` === 'im,re')
      throw valueError('found a list of objects; a complex array is one {"re": [...], "im": [...]}', `${this.name}[0]`);
    try {
      return this.grid.read(this.name, this.hasObjects ? names : undefined);
    } catch (error) {
      // The grid has a line for each row, which the JSON need not.
      const issue = error instanceof LinalgError ? error.issues[0] : undefined;
      if (!issue?.path.startsWith('line ')) throw error;
      throw valueError(
        issue.message,
        issue.path.replace(/^line (\d+)/, (_, line) => `${this.name}[${line - 1}]`),
      );
    }
  }

  /** Members may come in any order, so their places are found first. */
  private readObject(path: string): void {
    const { cursor, columns, starts, grid } = this;
    let width = 0;
    cursor.readObject((key) => {
      const column = columns.get(key) ?? columns.size;
      if (column === columns.size) {
        cursor.heap.claimStrings(2, key.length, false, `the names in ${this.name}`);
        columns.set(key, column);
        starts.push(-1);
      }
      if (starts[column] >= 0) throw valueError(`${quote(key)} is given twice; give it once`, path);
      starts[column] = cursor.at;
      width = Math.max(width, column + 1);
      cursor.skipValue(path);
    }, path);
    const end = cursor.at;
    for (let column = 0; column < Math.max(width, 1); column++) {
      if (column >= width || starts[column] < 0) {
        grid.label(NULL_CELL);
        continue;
      }
      cursor.at = starts[column];
      starts[column] = -1;
      this.readCell(path);
    }
    cursor.at = end;
  }

  private readList(path: string): void {
    const { cursor } = this;
    cursor.at++;
    if (cursor.take(CLOSE_LIST)) return;
    let length = 0;
    do {
      this.readCell(path);
      length++;
    } while (cursor.take(COMMA));
    if (!cursor.take(CLOSE_LIST)) throw cursor.syntaxError('"," or "]"', path);
    this.listLength ??= length;
    if (length !== this.listLength)
      throw valueError(`this list has length ${length} where the first has ${this.listLength}`, path);
  }

  private readCell(path: string): void {
    const { cursor, grid } = this;
    const first = cursor.peek();
    if (first === QUOTE) {
      grid.label(cursor.readString() || NULL_CELL);
    } else if (first === OPEN_LIST || first === OPEN_OBJECT) {
      cursor.skipValue(path);
      grid.label(first === OPEN_LIST ? 'a list' : 'an object');
    } else {
      const word = cursor.readWord();
      if (NUMBER.test(word)) grid.number(word);
      else if (word === 'null') grid.label(NULL_CELL);
      else if (word === 'true' || word === 'false') grid.label(word.toUpperCase());
      else throw valueError(`invalid JSON before byte ${cursor.at}: ${quote(word)} is not a value`, path);
    }
  }
}

/** Reads the list of objects at the cursor. Each is a row, and its keys name the columns. */
function readRecordList(cursor: JsonCursor, name: string, options: TableOptions): Table {
  const reader = new RecordReader(cursor, name, options);
  cursor.take(OPEN_LIST);
  do reader.readRow();
  while (cursor.take(COMMA));
  if (!cursor.take(CLOSE_LIST)) throw cursor.syntaxError('"," or "]"', name);
  return reader.finish();
}

/** Reads all the text: one list of objects, or a row on each line as an object, a list or a bare value. */
export function readRecords(cursor: JsonCursor, name: string, options: TableOptions): Table {
  if (cursor.atRecords()) {
    const table = readRecordList(cursor, name, options);
    cursor.expectEnd();
    return table;
  }
  const reader = new RecordReader(cursor, name, options);
  while (cursor.peek() >= 0) reader.readRow();
  return reader.finish();
}
