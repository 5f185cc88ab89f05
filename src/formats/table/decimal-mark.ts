import { quote, valueError } from '../../errors.js';
import type { CellReader, DecimalMark } from './cells.js';
import type { TableOptions } from './options.js';
import { RecordReader, type Syntax, type TableRecord } from './records.js';

/** The mark that the options settle, if they do. */
export function givenDecimalMark({ decimal, thousands }: TableOptions): DecimalMark | undefined {
  if (decimal !== undefined && decimal === thousands) throw valueError('it must differ from decimal', 'thousands');
  if (decimal !== undefined) return decimal;
  if (thousands === ',') return '.';
  return thousands === '.' ? ',' : undefined;
}

/**
 * Looks from `record` on for a cell that is a number under one mark only. `doubtful` is a cell of `record` that holds
 * a mark; `1,234` alone could be either.
 */
export function findDecimalMark(
  text: Buffer,
  syntax: Syntax,
  cells: CellReader,
  record: TableRecord,
  doubtful: string,
): DecimalMark {
  if (!cells.isNumber(doubtful, ',')) return '.';
  const hasCommas = doubtful.includes(',');
  // Points group thousands only where commas are decimal, which is why a file would use semicolons.
  const pointIsLikely = !hasCommas && syntax.delimiter !== ';';
  if (
    pointIsLikely &&
    (syntax.delimiter === ',' ? !text.includes('"', record.start) : !text.includes(',', record.start))
  )
    return '.';
  const reader = new RecordReader(text, syntax, record.start, record.line);
  for (let next = reader.next(); next; next = reader.next()) {
    for (const cell of next.cells) {
      const byPoint = cells.isNumber(cell, '.');
      if (byPoint !== cells.isNumber(cell, ',') && cells.isAnyNumber(cell)) return byPoint ? '.' : ',';
    }
  }
  if (pointIsLikely) return '.';
  const mark = hasCommas ? ',' : '.';
  const doubt = `in ${quote(doubtful)}, "${mark}" could mark decimals or thousands, and no other cell decides`;
  throw valueError(`${doubt}; say which with decimal=${mark} or thousands=${mark}`, `line ${record.line}`);
}
