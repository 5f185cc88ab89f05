// Gives each line and column of a table its role.
import { valueError } from '../../../errors.js';
import type { Sample, SampledRecord } from '../cells/sample.js';
import { checkColumnCount } from '../limits.js';
import type { Place } from '../lines/cursor.js';
import type { TableOptions } from '../options.js';
import { type Closing, findClosing } from './closing-lines.js';
import { findPreamble, type Preamble } from './header.js';
import { type Content, contentOf, Profile } from './profile.js';
import { unnamedColumnRole } from './row-labels.js';

/** `marks` has shown only punctuation, of a kind that flags or separates values and does not stand for them. */
export type ColumnRole = Content | 'marks';

export interface Layout extends Preamble {
  readonly profile: Profile;
  /** The first line below the preamble. */
  readonly bodyStart: Place;
  readonly closing?: Closing;
  /** Of a very wide table, only the first columns'. */
  readonly columns: readonly ColumnRole[];
  /** The column that the sample shows to count the rows. */
  readonly countingColumn?: number;
  /** Those in which `1974Q1` is a number, because others have such an exponent. */
  readonly exponentColumns: ReadonlySet<number>;
}

/** The punctuation that commonly stands for a value. */
const ABSENT = /^([-?.:_\u2013\u2014\u2026\u2212]*|[*#]{2,})$/;

function holdsMarks(rows: readonly SampledRecord[], column: number, isBetweenBlanks: boolean): boolean {
  const looks = rows.map((row) => row.looks[column]);
  if (!looks.includes('punctuation') || looks.some((cell) => cell !== 'punctuation' && cell !== 'empty')) return false;
  const cells = new Set(rows.map((row) => row.cells[column]));
  return (
    [...cells].some((cell) => !ABSENT.test(cell)) ||
    (isBetweenBlanks && [...cells].every((cell) => /^[-:]$/.test(cell)))
  );
}

/** `(1)` and `(2)`, which are not negative amounts. */
function holdsFootnotes(rows: readonly SampledRecord[], column: number): boolean {
  const cells = rows.map((row) => row.cells[column]);
  return rows[0].width > 1 && cells.includes('(1)') && cells.every((cell) => /^(\(\d\))?$/.test(cell));
}

/** Turns the quarters in those columns into numbers, in the sample. */
function findExponentColumns({ records }: Sample): Set<number> {
  const columns = new Set<number>();
  const withQuarters = records.filter(({ looks }) => looks.includes('quarter'));
  for (const { cells, looks } of records) {
    cells.forEach((cell, column) => {
      if (looks[column] === 'number' && /[dq]/i.test(cell)) columns.add(column);
    });
  }
  for (const { looks } of withQuarters)
    for (const column of columns) if (looks[column] === 'quarter') looks[column] = 'code';
  return columns;
}

function placeBelow(record: SampledRecord | undefined, { reader, start }: Sample): Place {
  if (!record) return start;
  const own = reader.from(record);
  own.next();
  return own.place;
}

/** With `names`, every record is a row. `name` is the argument's, for errors. */
export function findLayout(sample: Sample, name: string, options: TableOptions, names?: readonly string[]): Layout {
  const { records, reader, start, width } = sample;
  // The sample stops short of a quote that never closes, and this reports it.
  if (sample.digits === 0)
    for (const own = reader.from(placeBelow(records.at(-1), sample)); own.next()?.kind.match(/blank|comment/); );
  checkColumnCount(width, sample.rows[0]?.line ?? start.line);
  const exponentColumns = findExponentColumns(sample);
  const profile = new Profile(sample);
  const preamble: Preamble = names ? { skipped: [], names, rows: records } : findPreamble(profile, options);
  if (preamble.rows.length === 0) {
    const advice = reader.syntax.comments.areGiven
      ? ''
      : '; if its rows start with a mark such as #, set comments to another';
    throw valueError(`the table has no row of numbers${advice}`, name);
  }
  const closing = findClosing(preamble.rows[0], profile);
  const rows = preamble.rows.filter((row) => row.start < (closing?.totalsAt ?? Infinity) && profile.hasTableWidth(row));
  // A header that is repeated says nothing about the columns.
  const telling = rows.filter((row) => row.numbers > 0 || profile.fits(row));
  const columns = Array.from(
    { length: Math.min(width, telling[0]?.cells.length ?? 0) },
    (_, column): ColumnRole =>
      holdsFootnotes(telling, column)
        ? 'text'
        : holdsMarks(telling, column, profile.byBlanks && !preamble.names)
          ? 'marks'
          : contentOf(telling, column),
  );

  const first = profile.firstColumn;
  const isUnnamed = preamble.names?.[first] === '' && columns[first] === 'numbers' && !options.columns;
  const hasOthers = columns.some((role, column) => column > first && role !== 'text' && role !== 'labels');
  const unnamed = isUnnamed && hasOthers && !preamble.isShort ? unnamedColumnRole(telling, first) : 'data';
  if (preamble.isShort || unnamed !== 'data') columns[preamble.isShort ? 0 : first] = 'labels';

  const last = [preamble.header, preamble.skipped.at(-1)].reduce((a, b) =>
    a && b && a.start > b.start ? a : (b ?? a),
  );
  const countingColumn = unnamed === 'count' ? first : undefined;
  return {
    ...preamble,
    profile,
    bodyStart: placeBelow(last, sample),
    closing,
    columns,
    countingColumn,
    exponentColumns,
  };
}
