// What a whole line looks like, whatever the table's delimiter is.
import type { SampledRecord } from '../cells/sample.js';
import { isWords } from '../values/spelling.js';

const NUMERAL = /^(?=.*\d)[-+.\d*][-+.\d*edq]*$/i;
const DATE_OR_SPAN = /^\d+([-.])\d+\1\d+$|^\d+-\d+$|^\d{4}q\d$/i;
const RULE = /^[-=_+|:~*&,;\s\u2500-\u257f]+$/;
/** Round a block of Markdown. */
const FENCE = /^```\w*\s*$/;
const STROKE = /[-=_~\u2500-\u257f]{3}|\|-+\||:-|-:/;
/** Some programs start a comment so. */
const REMARK = /^[;*]$/;
const KEY = /[:=]$/;

export function tally(line: string): { numerals: number; words: number; hasFraction: boolean } {
  const tokens = line.split(/[\s,;|"]+/);
  const numerals = tokens.filter((token) => NUMERAL.test(token) && !DATE_OR_SPAN.test(token));
  const words = tokens.filter((token) => /\p{L}/u.test(token) && !NUMERAL.test(token));
  return { numerals: numerals.length, words: words.length, hasFraction: numerals.some((token) => /\.\d/.test(token)) };
}

/** Numbers that another delimiter separates, or that touch. "1 May 2026" is a title. */
export function resemblesData(line: string): boolean {
  const { numerals, words, hasFraction } = tally(line);
  return numerals > words && (words === 0 || hasFraction);
}

/** A line that is drawn. One of stars counts only if it has another width than the rows, where it would mean NaN. */
export function isRuledLine(line: string, hasTableWidth: boolean): boolean {
  if (FENCE.test(line)) return true;
  return RULE.test(line) && (STROKE.test(line) || (!hasTableWidth && /\*{3}|&|[-=]{2}/.test(line)));
}

/** Such as `Rate: 100`, above an instrument's readings. */
export function isSetting({ cells }: SampledRecord): boolean {
  return (
    KEY.test(cells.find(Boolean) ?? '') || cells.slice(1, 4).some((cell) => cell === '=' || /\p{L}[:=]$/u.test(cell))
  );
}

export function startsWithWord({ cells, looks }: SampledRecord): boolean {
  const first = cells.findIndex(Boolean);
  return isWords(looks[REMARK.test(cells[first]) ? first + 1 : first]);
}

/** `A =`, or `; remark`. */
export function isAnnouncement({ cells }: SampledRecord): boolean {
  return REMARK.test(cells[0]) || KEY.test(cells[cells.length - 1]);
}

/** "Spring results", as against the names "x y" or "Height Weight". */
export function isSentence({ cells, quotes }: SampledRecord): boolean {
  const readsAsProse =
    /^\p{Lu}\p{Ll}+$/u.test(cells[0]) && cells.slice(1).some((cell) => /^\p{Ll}{2,}[.:]?$/u.test(cell));
  return !quotes.first && (readsAsProse || KEY.test(cells[cells.length - 1]));
}
