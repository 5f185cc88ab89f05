// Words the fault of a row that has too many cells or too few, with the values of the options that would mend it.
import { alignedWidths } from '../cells/aligned-columns.js';
import type { TableRecord } from '../cells/records.js';
import { UnevenRows } from '../limits.js';
import type { Layout } from '../roles/layout.js';

const LEAST_RUN = 3;
const MAX_SHOWN_WIDTHS = 64;

/** The lines above the first run of regular rows, but for a header. */
function linesAboveTable({ profile, rows }: Layout, least: number): number {
  const isRegular = (at: number): boolean => at >= rows.length || (rows[at].numbers > 0 && profile.fits(rows[at]));
  const first = rows.findIndex((_, at) => Array.from({ length: LEAST_RUN }).every((_, step) => isRegular(at + step)));
  if (first < 1) return least;
  const above = rows[first - 1];
  const isHeader = above.numbers === 0 && profile.hasTableWidth(above);
  return Math.max((isHeader ? above : rows[first]).line - 1, least);
}

function widthsFor(row: TableRecord, { profile, rows }: Layout): string {
  const { text, syntax } = profile.sample.reader;
  const ends = syntax.fieldEnds;
  const widths =
    ends?.length === profile.width
      ? ends.map((end, at) => end - (ends[at - 1] ?? 0))
      : alignedWidths(text, [row, ...rows.filter(({ numbers }) => numbers > 0)]);
  return widths.length > 0 && widths.length <= MAX_SHOWN_WIDTHS ? `widths=${widths}` : 'widths';
}

export function unevenRow(row: TableRecord, rowsAbove: number, layout: Layout): UnevenRows {
  const { width, line } = row;
  const { byBlanks, sample } = layout.profile;
  const part =
    rowsAbove === 0
      ? `pass over it with skiprows=${linesAboveTable(layout, line)}`
      : `read the rows above with max_rows=${rowsAbove}, those from here on with skiprows=${line - 1}`;
  const hasCommas = sample.reader.syntax.delimiter === ',';
  const cut = byBlanks ? widthsFor(row, layout) : hasCommas ? 'decimal or thousands' : 'comments';
  const advice = `${part}, join wrapped rows with shape, or set delimiter or ${cut}`;
  return new UnevenRows(`this row has ${width} cells where others have ${sample.width}; ${advice}`, line);
}
