import type { SampledRecord } from '../cells/sample.js';
import type { Profile } from './profile.js';

const SYMBOL = String.raw`[pnu\u00b5\u03bcmcdhkMG]?(?:m|g|s|l|L|V|A|W|J|N|Pa|Hz|Wh|bar|mol|K|T|S|F|rad|eV|\u03a9|[oO]hms?)[23\u00b2\u00b3]?`;
const WORD =
  'deg.*|celsius|kelvin|fahrenheit|percent|pct|pp[mbt]v?|psu|psia?|rpm|db|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|' +
  'days?|yrs?|years|met(?:er|re)s?|ft|feet|in|inch(?:es)?|mi|miles|mph|kph|knots?|kts?|lbs?|oz|t|ton(?:ne)?s|volts?|amps?|' +
  'watts?|mb|atm|c|utc|counts|units?|none|unitless|ntu|cfs|usd|eur|gbp|a\\.?u\\.?|ts|rn|smp|avg|tot';
/** In brackets, with a sign that names lack, a date's pattern, or a field's width and type as in the USGS's files. */
const MARKED =
  /^[[(].*[\])]$|[/\u00b0%^$\u20ac]|^(yyyy|hh:mm)|^\d+[sdn]$|^[-1]$|\p{L}-\d$|^1?'?000 ?\p{L}*$|^(thousand|[mb]illion)/iu;
const UNIT_SYMBOL = new RegExp(`^${SYMBOL}$`, 'u');
const UNIT_WORD = new RegExp(`^(?:${WORD})$`, 'i');
/** What people write for a value that they lack, or could only bound. */
const STAND_IN =
  /^([<>~]\s*[\d.]|[-+]?\d[\d.]*\s?\D|(n\.?[ad]\.?|none|nil|missing|unknown|trace|err(or)?|bdl|MM|M|T|x+)$)/i;

export function isStandIn(cell: string): boolean {
  return STAND_IN.test(cell);
}

/** Whether most of its cells are units of measurement. The only number among them is 1, for a ratio. */
export function isUnits({ cells, looks, words }: SampledRecord): boolean {
  const filled = cells.filter(Boolean);
  const units = filled.filter((cell) => MARKED.test(cell) || UNIT_SYMBOL.test(cell) || UNIT_WORD.test(cell));
  const hasValues = cells.some((cell, column) => looks[column] === 'number' && cell !== '1');
  const isOnlyLabel = words === 1 && cells.includes('1');
  return (
    words > 0 &&
    !hasValues &&
    !isOnlyLabel &&
    2 * units.length > filled.length &&
    !filled.every((cell) => /^(none|MM)$/.test(cell))
  );
}

/** A row with no word or number: `%` or `-` as units, or short dashes that underline the names. */
export function holdsUnitSigns(record: SampledRecord, profile: Profile): boolean {
  const { cells, words, numbers } = record;
  if (words + numbers > 0) return false;
  const isStroke = (cell: string): boolean => /^-+$/.test(cell) && (cell.length > 1 || profile.byBlanks);
  const below = profile.rowsBelow(record);
  const lacksLabel = cells[0] === '' && below.every(({ looks }) => looks[0] === 'text');
  const marksMissing = below.some((row) => row.cells.includes(cells[0]));
  return (
    cells.includes('%') ||
    (lacksLabel && cells.includes('-')) ||
    (cells.length > 1 && cells.every(isStroke) && !marksMissing)
  );
}

/** Whether the words in `columns` stand in for values, so that the line is a row and not a second header. */
export function holdsStandIns({ cells, looks }: SampledRecord, isOfNumbers: (column: number) => boolean): boolean {
  return cells.every((cell, column) => !isOfNumbers(column) || looks[column] !== 'text' || isStandIn(cell));
}
