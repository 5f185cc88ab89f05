import type { Routine } from '../../schemas/routine.js';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { writeJson } from '../../src/formats/json/write.js';
import type { QuotedValues } from '../../src/formats/options.js';

/** A plain array in the typed form, which is the one that the document describes. */
export function typedForm(plain: unknown, quoted?: QuotedValues): unknown {
  const { array } = arrayFromJson(Buffer.from(JSON.stringify(plain)), 'example', quoted);
  return JSON.parse(Buffer.concat(writeJson(new Map([['array', array]]), 'typed')).toString()).array;
}

export function typedExample({ example, arrays }: Routine): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(example).map(([name, value]) => [
      name,
      arrays.has(name) ? typedForm(value, arrays.get(name)?.quoted) : value,
    ]),
  );
}
