// A table that is written in any style reads back the same, at once or with the options that the errors name.
import { expect, it } from 'vitest';
import { createRandom } from '../helpers/random.js';
import { readWithAdvice } from './reading.js';
import { delimitedTable, fixedWidthTable, listDirectedTable, typedMatrix } from './writers.js';

it.each([
  ['delimited', delimitedTable, 800, 0.05],
  ['fixed-width', fixedWidthTable, 300, 0.3],
  ['list-directed', listDirectedTable, 200, 0.4],
  ['typed', typedMatrix, 200, 0.01],
])('%s tables never give other numbers, and seldom need an option', (_, write, count, mostAsked) => {
  const random = createRandom();
  let asked = 0;
  for (let turn = 0; turn < count; turn++) {
    const written = write(random);
    const { rows, options } = readWithAdvice(written);
    expect(rows.join('\n'), JSON.stringify(written.text)).toBe(written.rows.join('\n'));
    asked += Number(Object.keys(options).length > 0);
  }
  expect(asked / count).toBeLessThan(mostAsked);
});
