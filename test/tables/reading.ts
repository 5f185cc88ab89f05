import { readTable } from '../../src/formats/table/read.js';
import type { Written } from './writers.js';

export function read(body, options = {}) {
  const { array, notes } = readTable(Buffer.from(body), 'x', options);
  const width = array.data.length / array.shape[0];
  return {
    rows: Array.from({ length: array.shape[0] }, (_, row) => [...array.data.subarray(row * width, (row + 1) * width)]),
    ...notes,
  };
}

/** Reads as a user would, who gives the options that each error names. Throws an error that names no line or no new option. */
export function readWithAdvice({ text, answers }: Written, options = {}) {
  try {
    return { rows: read(text, options).rows, options };
  } catch (error) {
    const named = Object.entries(answers).filter(([name]) => !(name in options) && error.message.includes(name));
    if (named.length === 0 || !/line \d/.test(error.message)) throw error;
    return readWithAdvice({ text, answers }, { ...options, ...Object.fromEntries(named) });
  }
}
