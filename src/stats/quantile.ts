import { fromDoubles, toDoubles } from '../array/doubles.js';
import { type RealDType, realTypeOf } from '../array/dtype.js';
import { allocateDirty, withScratch } from '../array/memory.js';
import { type NdArray, type NumericArray, ndArray, type Shape, showPlace } from '../array/nd-array.js';
import { type Group, type SliceOptions, Slices } from '../array/slices.js';
import { type LinalgError, valueError } from '../errors.js';
import { selectRanks, tailAtRank } from '../sorting/select-ranks.js';
import { bracketLanes, suitsBrackets } from './brackets.js';
import { Collected } from './collected.js';

export interface QuantileOptions extends SliceOptions {
  /** Fractions in [0, 1], of any shape. */
  readonly q: NdArray<RealDType>;
}

/** The point `share` of the way from `a` to `b`, without overflow. */
function interpolate(a: number, b: number, share: number): number {
  if (share === 0 || a === b) return a;
  if (share === 0.5 && Number.isFinite(a + b)) return (a + b) / 2;
  const gap = b - a;
  if (!Number.isFinite(gap)) return (1 - share) * a + share * b;
  return share < 0.5 ? a + share * gap : b - (1 - share) * gap;
}

/** Finds the quantiles of each slice by selection. Quantile i of slice s goes to `result[i * slices.count + s]`. */
class QuantileFinder {
  readonly result: Float64Array;
  private readonly ranks: Int32Array;
  private ranksFor = -1;
  private collected?: Collected;

  constructor(
    private readonly slices: Slices,
    private readonly fractions: Float64Array,
  ) {
    this.result = allocateDirty(Float64Array, fractions.length * slices.count);
    this.ranks = new Int32Array(2 * fractions.length);
  }

  /** False if a bracket missed. */
  findByBrackets(group: Group): boolean {
    const { fractions, slices, result } = this;
    return bracketLanes(slices, group, fractions).every(({ count, brackets }, lane) =>
      brackets.every((bracket, at) => {
        const place = fractions[at] * (count - 1);
        const [a, b] =
          count === 0 || bracket.hasNaN
            ? [NaN, NaN]
            : [bracket.valueAt(Math.floor(place)), bracket.valueAt(Math.ceil(place))];
        if (a === undefined || b === undefined) return false;
        result[at * slices.count + group.first + lane] = interpolate(a, b, place % 1);
        return true;
      }),
    );
  }

  findAmongAll(group: Group): void {
    const { fractions, slices, result } = this;
    this.collected ??= new Collected(slices);
    this.collected.collect(group);
    const { values, tails, counts } = this.collected;
    for (let lane = 0; lane < group.lanes; lane++) {
      const count = counts[lane];
      const start = lane * slices.length;
      const heads = values.subarray(start, start + count);
      // Tails are matched to heads by position, so those heads must stay as they are.
      const ordered = tails ? heads.slice() : heads;
      const spare = tails && new Float64Array(count);
      selectRanks(ordered, 0, count, this.ranksAmong(count));
      for (let at = 0; at < fractions.length; at++) {
        const place = fractions[at] * (count - 1);
        const [below, above] = [Math.floor(place), Math.ceil(place)];
        let value = count === 0 ? NaN : interpolate(ordered[below], ordered[above], place - below);
        if (tails && spare && count > 0) {
          const tailAt = (rank: number): number => tailAtRank(heads, tails.subarray(start), rank, ordered[rank], spare);
          value += interpolate(tailAt(below), tailAt(above), place - below);
        }
        result[at * slices.count + group.first + lane] = value;
      }
    }
  }

  private ranksAmong(count: number): Int32Array {
    if (count === this.ranksFor) return this.ranks;
    this.ranksFor = count;
    this.fractions.forEach((fraction, at) => {
      this.ranks[2 * at] = Math.floor(fraction * (count - 1));
      this.ranks[2 * at + 1] = Math.ceil(fraction * (count - 1));
    });
    return this.ranks.sort();
  }
}

/** Without `useBrackets`, long slices take the plain route too, which tests compare against. */
export function quantilesOf(slices: Slices, fractions: Float64Array, useBrackets = true): Float64Array {
  const finder = new QuantileFinder(slices, fractions);
  const bracketed = useBrackets && suitsBrackets(slices, fractions);
  if (fractions.length === 0) return finder.result;
  slices.forEachGroup((group) => {
    if (!bracketed || !withScratch(() => finder.findByBrackets(group))) finder.findAmongAll(group);
  });
  return finder.result;
}

export function fractionError(shown: string | number, shape: Shape, at: number): LinalgError {
  return valueError(`${shown} must be from 0 to 1`, showPlace('q', shape, at));
}

/** The value at position q (n - 1) of the sorted slice, interpolated linearly. `q`'s dimensions come first. */
export function quantile(x: NdArray<RealDType>, options: QuantileOptions): NumericArray {
  const { q } = options;
  const fractions = toDoubles(q);
  const outside = fractions.findIndex((fraction) => !(fraction >= 0 && fraction <= 1));
  if (outside >= 0) throw fractionError(fractions[outside], q.shape, outside);
  const slices = new Slices(x, options);
  return fromDoubles(realTypeOf(x.dtype), [...q.shape, ...slices.shape], quantilesOf(slices, fractions));
}

/** The middle value, or the mean of the middle two. */
export function median(x: NdArray<RealDType>, options: SliceOptions = {}): NumericArray {
  return quantile(x, { ...options, q: ndArray('float64', [], Float64Array.of(0.5)) });
}
