import { Form, Grammar } from '../number-text/scan-kernel.js';
import type { NumberScanner } from '../number-text/scanner.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|#n\/a|null)$/i;
/** Most cells, which are then known for numbers without being read. */
const PLAIN = /^-?\d{1,20}(?:\.\d{1,20})?(?:e[-+]?\d{1,3})?$/;
const TRUTH = /^\.?(?:(t|true)|f|false)\.?$/i;
/** Grouped digits need no more; longer cells are not tried against the patterns. */
const MAX_GROUPED_LENGTH = 64;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[-+]?[1-9]\d{0,2}([,'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([.'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return cell.length <= 4 && MISSING.test(cell);
}

/** Reads cells as numbers, under either decimal mark. */
export class CellReader {
  constructor(
    readonly scanner: NumberScanner,
    private readonly options: { readonly thousands?: string; readonly truthValues: boolean },
  ) {}

  /** Leaves the number with the scanner, ready to append. */
  scan(cell: string, mark: DecimalMark): Form {
    const { thousands, truthValues } = this.options;
    const truth = truthValues ? TRUTH.exec(cell) : null;
    if (truth) return this.scanner.scanToken(truth[1] ? '1' : '0', Grammar.table);
    let text = cell.startsWith('\u2212') ? `-${cell.slice(1)}` : cell;
    const grouping = text.length <= MAX_GROUPED_LENGTH ? GROUPED[mark].exec(text)?.[1] : undefined;
    if (grouping && (thousands === undefined || grouping === thousands || (thousands === ' ' && /\s/.test(grouping)))) {
      text = text.replaceAll(grouping, '');
    }
    if (mark === ',') {
      if (text.includes('.')) return Form.none;
      text = text.replace(',', '.');
    }
    return this.scanner.scanToken(text, Grammar.table);
  }

  /** Whether it is written with digits. "nan" and "inf" could as well be names. */
  isNumber(cell: string, mark: DecimalMark): boolean {
    const form = this.scan(cell, mark);
    return form === Form.whole || form === Form.fractional;
  }

  isAnyNumber(cell: string): boolean {
    return PLAIN.test(cell) || this.isNumber(cell, '.') || (!cell.endsWith(',') && this.isNumber(cell, ','));
  }

  isText(cell: string): boolean {
    return !PLAIN.test(cell) && !isMissing(cell) && this.scan(cell, '.') === Form.none && !this.isAnyNumber(cell);
  }
}
