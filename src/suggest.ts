import { distance } from 'fastest-levenshtein';
import { quote } from './errors.js';

/** Edit distance is quadratic, and no real name is longer. */
const COMPARED_LENGTH = 64;
const MOST_LISTED = 8;
const LEAST_ABBREVIATION = 4;

/** Without case and the marks between words, so that `skipNaN` is `skip_nan`. */
export function bareName(name: string): string {
  return name.slice(0, COMPARED_LENGTH).toLowerCase().replace(/[-_ ]/g, '');
}

/** The slips that turn one name into the other, or infinity if they are too many for its length. */
function slipsBetween(given: string, known: string): number {
  const edits = distance(given, known);
  const isSwap = edits === 2 && [...given].sort().join('') === [...known].sort().join('');
  // A family or a step before the name makes it no harder to mistake.
  const length = Math.max(...[given, known].map((name) => name.replace(/.*[/.]/, '').length));
  const allowed = length < 3 ? 0 : length < 8 ? 1 : 2;
  const slips = isSwap ? 1 : edits;
  return slips <= allowed ? slips : Infinity;
}

/** The one of `known` that `name` misspells or cuts short, if any. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const given = bareName(name);
  let [best, fewest]: [string | undefined, number] = [undefined, Infinity];
  for (const candidate of known) {
    const slips = slipsBetween(given, bareName(candidate));
    if (slips < fewest) [best, fewest] = [candidate, slips];
  }
  if (best !== undefined || given.length < LEAST_ABBREVIATION) return best;
  const longer = known.filter((candidate) => bareName(candidate).startsWith(given));
  return longer.length === 1 ? longer[0] : undefined;
}

/** `did you mean "corrected"?`. Where none of `known` is near `name`, it lists them if they are few. */
export function didYouMean(name: string, known: readonly string[]): string {
  const meant = nearest(name, known);
  if (meant !== undefined) return `did you mean ${JSON.stringify(meant)}?`;
  return known.length > 0 && known.length <= MOST_LISTED
    ? `the choices are ${known.map(quote).join(', ')}`
    : 'no known name is like it';
}
