import { quote, valueError } from '../../../errors.js';
import type { RecordReader, TableRecord } from '../cells/records.js';
import type { TableOptions } from '../options.js';
import type { DecimalMark, Speller } from './spelling.js';

/** The mark that the options settle, if they do. */
export function givenDecimalMark({ decimal, thousands }: TableOptions): DecimalMark | undefined {
  if (decimal !== undefined && decimal === thousands) throw valueError('it must differ from decimal', 'thousands');
  if (decimal !== undefined) return decimal;
  if (thousands === ',') return '.';
  return thousands === '.' ? ',' : undefined;
}

function onlyMarkOf(cell: string, speller: Speller): DecimalMark | undefined {
  if (!cell.includes('.') && !cell.includes(',')) return undefined;
  const reads = (mark: DecimalMark): boolean => Boolean(speller.real(cell, mark) ?? speller.complex(cell, mark));
  const byPoint = reads('.');
  return byPoint === reads(',') ? undefined : byPoint ? '.' : ',';
}

/**
 * Looks from `record` on for a cell that is a number under one mark only. `doubtful` is a cell of `record` that holds
 * a mark; `1,234` alone could be either. Columns that `isLeftOut` have no say.
 */
export function findDecimalMark(
  source: RecordReader,
  speller: Speller,
  record: TableRecord,
  doubtful: string,
  isLeftOut: (column: number) => boolean,
): DecimalMark {
  let found = onlyMarkOf(doubtful, speller);
  if (found) return found;
  const { text, syntax } = source;
  const hasCommas = doubtful.includes(',');
  // Points group thousands only where commas are decimal, which is why a file would use semicolons.
  const pointIsLikely = !hasCommas && syntax.delimiter !== ';';
  if (pointIsLikely && !text.includes(syntax.delimiter === ',' ? '"' : ',', record.start)) return '.';
  const reader = source.from(record);
  // A column that writes 1,200 beside 950 does not pad its decimals with zeros.
  const [padded, whole] = [new Set<number>(), new Set<number>()];
  for (let next = reader.next(); next && !found; next = reader.next()) {
    reader.eachCell(next, (cell, column) => {
      if (isLeftOut(column)) return;
      found ??= onlyMarkOf(cell, speller);
      if (/^-?[1-9]\d\d$/.test(cell)) whole.add(column);
      else if (/^-?\d+,\d\d0$/.test(cell)) padded.add(column);
    });
  }
  if (found) return found;
  const isGrouped = syntax.delimiter !== ';' && [...padded].some((column) => whole.has(column));
  if (pointIsLikely || isGrouped || (hasCommas && /^[-(]?[$\u00a3\u00a5]/.test(doubtful))) return '.';
  const mark = hasCommas ? ',' : '.';
  const doubt = `in ${quote(doubtful)}, "${mark}" could mark decimals or thousands, and no other cell decides`;
  throw valueError(`${doubt}; say which with decimal=${mark} or thousands=${mark}`, `line ${record.line}`);
}
