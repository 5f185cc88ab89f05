import { expect, it } from 'vitest';
import { read } from './reading.js';

const LIMIT = { maxBytes: 1 << 20 };

it.each([
  ['one repeat count', '99999999999*1.0\n', {}],
  ['a count too long for a double', `${'9'.repeat(400)}*1.0\n`, {}],
  ['many repeat counts', '1000*1.5\n'.repeat(200), {}],
  ['a repeat count after the sample', `${'1 2\n'.repeat(300)}9999999*1\n1 2\n`, {}],
  ['repeat counts in wrapped rows', '1 2 3\n4\n9999999*1\n', { shape: [10_000_003] }],
  ['empty rows', `${'1,'.repeat(999)}1\n${'\n'.repeat(1000)}${'1,'.repeat(999)}1\n`, { blank_rows: 'nan' }],
  ['empty fields', '1\n'.repeat(1000), { widths: Array(1000).fill(1) }],
])('%s cannot expand past the body limit', (_, body, options) => {
  expect(() => read(body, { ...LIMIT, ...options })).toThrow(/more than the body limit/);
});

it('lists a thousand skipped lines, and counts the rest', () => {
  const { skipped_lines } = read(`a,b\n1,2\n${'a,b\n'.repeat(1500)}3,4\n`);
  expect([skipped_lines.length, skipped_lines.at(-1)]).toEqual([1001, 'and 500 more lines']);
});

it('takes no more memory for a long row that the kernel leaves than its text can fill', () => {
  const { rows } = read(`${'1 '.repeat(99_999)}1\n${'5% '.repeat(100_000)}\n`);
  expect([rows.length, rows[1].length, rows[1].at(-1)]).toEqual([2, 100_000, 0.05]);
  expect(read(`x\n${'? '.repeat(30_000)}`).rows[0]).toHaveLength(30_000);
});
