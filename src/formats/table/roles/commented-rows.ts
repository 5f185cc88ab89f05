import { quote, valueError } from '../../../errors.js';
import type { RecordReader, TableRecord } from '../cells/records.js';
import { type Sample, type SampledRecord, withLooks } from '../cells/sample.js';
import { isHashLabel } from '../lines/comments.js';
import { isWords } from '../values/spelling.js';
import { contentOf, type Profile } from './profile.js';

/** Whether the lines that start as `#12` does are rows, in a first column that holds no numbers. */
export function hasHashLabels({ records, rows, width }: Sample): boolean {
  const marked = records.filter(({ cells }) => isHashLabel(cells[0]));
  const isRow = (record: SampledRecord): boolean =>
    record.width === width && (record.numbers > 0 || record.words === 1);
  return marked.some(({ numbers }) => numbers > 0) && marked.every(isRow) && contentOf(rows, 0) !== 'numbers';
}

/**
 * In a table whose rows start with a label, a comment that is a whole row may be a row whose label starts with the
 * mark. Gives that row; or `listed`, for one that is left out and reported.
 */
export function commentAsRow(
  comment: TableRecord,
  reader: RecordReader,
  profile: Profile,
): TableRecord | 'listed' | undefined {
  const record = reader.syntax.comments.areGiven ? undefined : reader.uncommented(comment);
  if (!record || !profile.hasTableWidth(record)) return undefined;
  const { cells, looks, numbers, words } = withLooks(record, profile.sample.speller);
  const [label] = cells;
  const fits =
    (numbers > 0 || (words === 1 && isHashLabel(label))) &&
    looks.every((cell, column) => !isWords(cell) || !profile.holdsNumbers(column));
  if (!fits || !isWords(looks[0])) return undefined;
  if (isHashLabel(label)) return record;
  const mark = reader.syntax.comments.marks.find((candidate) => label.startsWith(candidate));
  if (mark === '#') return 'listed';
  const advice = `say which with comments=${mark} or comments=#`;
  throw valueError(
    `${quote(label)} could start a comment, or be the label of a row; ${advice}`,
    `line ${comment.line}`,
  );
}
