export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of `count` measurements, one after another. */
export async function medianOf(count: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < count) values.push(await measure());
  return median(values);
}

/** Two digits, which is all that a ratio keeps from run to run. */
export function short(value: number): string {
  return Number.isFinite(value) ? (value < 99.5 ? value.toPrecision(2) : `${Number(value.toPrecision(2))}`) : '-';
}

/** Prints a Markdown table's head, and returns a function that prints a row. Numbers get three digits. */
export function table(title: string, ...head: string[]): (...cells: (string | number | undefined)[]) => void {
  const row = (...cells: (string | number | undefined)[]): void => {
    const shown = cells.map((cell) =>
      typeof cell === 'string' ? cell : Number.isFinite(cell) ? Number(cell?.toPrecision(3)) : '-',
    );
    console.log(`| ${shown.join(' | ')} |`);
  };
  console.log(`\n${title}\n`);
  row(...head);
  row(...head.map(() => '---'));
  return row;
}

/** Makes the run fail, at its end, if a stated bound does not hold. */
export function holdTo(bound: number, measured: number, what: string): void {
  if (!(measured > bound)) return;
  console.error(`${what} is ${measured.toPrecision(3)}, above ${bound}`);
  process.exitCode = 1;
}
