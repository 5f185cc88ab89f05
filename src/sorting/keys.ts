import { type AxisOptions, chosenAxis } from '../array/axes.js';
import type { RealDType } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, ndArray, type Shape } from '../array/nd-array.js';
import type { Keys } from './sort-lanes.js';

/** What can be sorted: all but complex values. */
export type Sortable = NdArray<RealDType | 'string'>;

export interface SortOptions extends AxisOptions {
  readonly reverse?: boolean;
}

/** The axis to sort along: the chosen one, or else the first that is longer than 1. -1 for a scalar. */
export function sortAxis(shape: Shape, options: AxisOptions): number {
  const longer = shape.findIndex((extent) => extent > 1);
  return chosenAxis(shape, options) ?? (longer < 0 ? Math.min(0, shape.length - 1) : longer);
}

/** JavaScript compares UTF-16 units, which puts surrogates before U+E000. This moves them after U+FFFF. */
function inCodePointOrder(text: string): string {
  return text.replace(/[\ud800-\uffff]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800);
  });
}

/** Numbers that sort as `x` does: itself, or each string's rank by Unicode code point. */
export function numericKeys(x: Sortable): Keys {
  if (x.dtype !== 'string') return x;
  const texts = x.data.map(inCodePointOrder);
  const order = Array.from(texts.keys()).sort((a, b) => (texts[a] < texts[b] ? -1 : Number(texts[a] !== texts[b])));
  const ranks = allocateDirty(Int32Array, texts.length);
  order.forEach((at, place) => {
    ranks[at] = place > 0 && texts[at] === texts[order[place - 1]] ? ranks[order[place - 1]] : place;
  });
  return ndArray('int32', x.shape, ranks);
}
