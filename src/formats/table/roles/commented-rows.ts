import { quote, valueError } from '../../../errors.js';
import type { RecordReader, TableRecord } from '../cells/records.js';
import { withLooks } from '../cells/sample.js';
import { isWords } from '../values/spelling.js';
import type { Profile } from './profile.js';

/** An order's number, or a colour. */
const HASH_LABEL = /^#(\d+|[\da-f]{6})$/i;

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
  const { cells, looks, numbers } = withLooks(record, profile.sample.speller);
  const [label] = cells;
  const fits = numbers > 0 && looks.every((cell, column) => !isWords(cell) || !profile.holdsNumbers(column));
  if (!fits || !isWords(looks[0])) return undefined;
  if (HASH_LABEL.test(label)) return record;
  const mark = reader.syntax.comments.marks.find((candidate) => label.startsWith(candidate));
  if (mark === '#') return 'listed';
  const advice = `say which with comments=${mark} or comments=#`;
  throw valueError(
    `${quote(label)} could start a comment, or be the label of a row; ${advice}`,
    `line ${comment.line}`,
  );
}
