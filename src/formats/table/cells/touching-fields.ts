// Fortran's fixed-width fields have no blank between them when a value fills its own: `23.4-0.4`, `1.50*******`.
import { quote, valueError } from '../../../errors.js';
import { isBareNumber, UNSIGNED_NUMBER } from '../values/spelling.js';
import type { TableRecord } from './records.js';

const NUMERALS = /^[-+]?[.\d*][-+.\d*edq]*$/i;
/** A sign after a digit, a star beside a digit, or a second point. */
const TOUCHES = /[\d.][-+*]|\*[-+.\d]|\.[^.]*\./;
const FIELD = new RegExp(String.raw`[-+]?${UNSIGNED_NUMBER}|\*{2,}`, 'giy');
const MAX_RUN_LENGTH = 4096;

function isRun(cell: string): boolean {
  return cell.length <= MAX_RUN_LENGTH && NUMERALS.test(cell) && TOUCHES.test(cell);
}

/** Fortran pads with blanks, so the `-05` of a date is no field. */
function isField(piece: string): boolean {
  return /^\*+$/.test(piece) || (isBareNumber(piece) && !/^[-+]0\d/.test(piece));
}

/** The record with its touching fields apart, if it lines up with `fieldEnds`. Otherwise it is left as it is. */
export function cutAtFields(record: TableRecord, fieldEnds: readonly number[]): TableRecord {
  if (!record.cells.some(isRun)) return record;
  const cells: string[] = [];
  const ends: number[] = [];
  let field = 0;
  for (const [column, cell] of record.cells.entries()) {
    const end = record.ends[column];
    const start = end - cell.length;
    let from = start;
    for (; fieldEnds[field] < end; field++) {
      const piece = cell.slice(from - start, fieldEnds[field] - start);
      if (fieldEnds[field] <= start || !isRun(cell) || !isField(piece)) return record;
      from = fieldEnds[field];
      cells.push(piece);
      ends.push(from);
    }
    const last = cell.slice(from - start);
    if (from > start && (fieldEnds[field] !== end || !isField(last))) return record;
    if (fieldEnds[field] === end) field++;
    cells.push(last);
    ends.push(end);
  }
  return { ...record, cells, ends, width: cells.length, filled: cells.length };
}

/** The fields of a run, where its signs and stars alone show them. Whole numbers that touch are dates or ranges. */
function evidentFields(cell: string): string[] {
  const pieces = isRun(cell) && !isBareNumber(cell) ? (cell.match(FIELD) ?? []) : [];
  const isEvident = pieces.every((piece, at) => at === 0 || /^[-+*]/.test(piece) || pieces[at - 1].endsWith('*'));
  const hasReal = pieces.some((piece) => /[.*]/.test(piece));
  return pieces.join('') === cell && isEvident && hasReal && pieces.every(isField) ? pieces : [cell];
}

function mayBeRange(pieces: readonly string[]): boolean {
  return pieces.length === 2 && /^[\d.]+-[\d.]+$/.test(pieces.join('')) && Number(pieces[0]) < -Number(pieces[1]);
}

/** The rows whose last numbers end in the commonest place. */
function alignedRows(records: readonly TableRecord[]): TableRecord[] {
  const groups = new Map<number, TableRecord[]>();
  for (const record of records) {
    const end = record.ends[record.cells.findLastIndex((cell) => NUMERALS.test(cell))];
    if (end !== undefined) groups.set(end, [...(groups.get(end) ?? []), record]);
  }
  return [...groups.values()].reduce((most, group) => (group.length > most.length ? group : most), []);
}

export interface Fields {
  readonly ends: readonly number[];
  /** A cell whose fields touch in every row, if those of its column could all be ranges such as `1.5-2.5`. */
  readonly range?: { readonly cell: string; readonly line: number; readonly isChain: boolean };
}

/** Where the numbers end, if the columns line up. */
export function findFields(records: readonly TableRecord[], infers = true): Fields | undefined {
  const rows = alignedRows(records);
  const seen = new Set(rows.flatMap(({ cells, ends }) => ends.filter((_, column) => NUMERALS.test(cells[column]))));
  const inferred = new Map<number, { pieces: string[]; line: number }[]>();
  for (const { cells, ends, line } of infers ? rows : []) {
    cells.forEach((cell, column) => {
      const pieces = evidentFields(cell);
      let end = ends[column] - cell.length;
      for (const piece of pieces.slice(0, -1)) {
        end += piece.length;
        if (!seen.has(end)) inferred.set(end, [...(inferred.get(end) ?? []), { pieces, line }]);
      }
    });
  }
  const ends = [...seen, ...inferred.keys()].sort((a, b) => a - b);
  const linesUp = (record: TableRecord): boolean => {
    const own = new Set(cutAtFields(record, ends).ends);
    return ends.every((end) => own.has(end));
  };
  if (2 * rows.filter(linesUp).length <= rows.length) return undefined;
  const ranges = [...inferred.values()].find((runs) => runs.every(({ pieces }) => mayBeRange(pieces)));
  const isChain = ranges?.slice(1).some(({ pieces }, at) => Number(pieces[0]) === -Number(ranges[at].pieces[1]));
  const range = ranges && { cell: ranges[0].pieces.join(''), line: ranges[0].line, isChain: isChain === true };
  return { ends, range };
}

export function rangeOrFields({ cell, line }: NonNullable<Fields['range']>): Error {
  const advice = 'give the widths of the fields with widths, or say that it is a label with delimiter=blanks';
  return valueError(`${quote(cell)} could be a range, or two fields that touch; ${advice}`, `line ${line}`);
}
