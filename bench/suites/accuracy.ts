import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chooseBackend, linalg, ndArray } from '../../src/index.js';
import { table } from '../report.js';
import { python } from '../server.js';

export interface Regression {
  readonly name: string;
  readonly a: number[][];
  readonly b: number[];
  readonly certified: number[];
}

/** NIST's linear regression files: certified coefficients B0, B1 and so on, then from line 61 the data, y first. */
export function readRegressions(folder: string): Regression[] {
  return readdirSync(folder).map((file) => {
    const lines = readFileSync(join(folder, file), 'utf8').split(/\r?\n/);
    const rows = lines
      .slice(60)
      .filter((line) => line.trim())
      .map((line) => line.trim().split(/\s+/).map(Number));
    const certified = lines.flatMap((line) => /^\s+B\d+\s+(\S+)/.exec(line)?.[1] ?? []).map(Number);
    const terms = (x: number[]): number[] =>
      file.startsWith('NoInt') ? x : x.length > 1 ? [1, ...x] : certified.map((_, power) => x[0] ** power);
    return { name: file.replace('.dat', ''), certified, a: rows.map(([, ...x]) => terms(x)), b: rows.map(([y]) => y) };
  });
}

/** Of the worst coefficient, up to 15. */
export function correctDigits(found: ArrayLike<number>, certified: readonly number[]): number {
  return -Math.log10(Math.max(1e-15, ...certified.map((value, at) => Math.abs((found[at] - value) / value))));
}

export async function accuracy([folder]: readonly string[]): Promise<void> {
  if (!folder) throw new Error("name the folder that holds NIST's linear regression files");
  const sets = readRegressions(folder);
  const scratch = mkdtempSync(join(tmpdir(), 'numserve-'));
  writeFileSync(join(scratch, 'sets.json'), JSON.stringify(sets.map(({ a, b }) => [a, b])));
  const numpy = python<number[][]>('bench/numpy_side.py', join(scratch, 'sets.json'));
  rmSync(scratch, { recursive: true });
  const backends = [chooseBackend('native'), chooseBackend('embedded')];
  const row = table('Correct digits of the worst coefficient', 'set', 'native', 'embedded', 'NumPy');
  sets.forEach(({ name, a, b, certified }, at) => {
    const [left, right] = [
      ndArray('float64', [a.length, certified.length], Float64Array.from(a.flat())),
      ndArray('float64', [b.length], Float64Array.from(b)),
    ];
    const solutions = [
      ...backends.map((backend) => linalg.lstsq(left, right, {}, backend).result?.data as Float64Array),
      numpy?.[at],
    ];
    row(name, ...solutions.map((found) => found && Math.max(0, correctDigits(found, certified)).toFixed(1)));
  });
}
