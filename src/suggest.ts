import { closest } from 'fastest-levenshtein';

/** Edit distance is quadratic, and no real name is longer. */
const COMPARED_LENGTH = 64;

/** `did you mean "corrected"?`, with the one of `known` (not empty) that is nearest to `name`. */
export function didYouMean(name: string, known: readonly string[]): string {
  return `did you mean ${JSON.stringify(closest(name.slice(0, COMPARED_LENGTH), known))}?`;
}
