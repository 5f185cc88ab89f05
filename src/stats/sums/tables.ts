// What the kernel keeps for each column of a panel. The rows' order and meaning are in `src/kernels/reduce/`.
import { blocks, TABLE_ROW } from '../../array/blocks.js';

type Table<Row extends string> = Readonly<Record<Row, Float64Array>> & { readonly address: number };

const SUM_ROWS = ['high', 'low', 'count', 'mostLow', 'least', 'mean', 'rest', 'slack'] as const;
export type SumTable = Table<(typeof SUM_ROWS)[number]>;

interface Tables {
  readonly sums: SumTable;
  /** For up to three powers of the deviations. */
  readonly powers: readonly SumTable[];
  readonly squares: Table<'pivot' | 'first' | 'firstLow' | 'second' | 'secondLow' | 'count' | 'moved'>;
  readonly range: Table<'least' | 'most'>;
  readonly terms: Table<'before' | 'mean' | 'after' | 'rest'>;
  readonly products: Table<'fraction' | 'exponent' | 'count'>;
  /** The powers of two that a column's `rest`, and its deviations, were divided by. */
  readonly exponents: Table<'ofRest' | 'ofDeviations'>;
}

let made: Tables | undefined;

function makeTables(): Tables {
  const room = blocks().tables;
  let used = 0;
  const table = <Row extends string>(...names: Row[]): Table<Row> => {
    const address = room.address + 8 * TABLE_ROW * used;
    const rows = names.map((name) => [name, room.subarray(used * TABLE_ROW, ++used * TABLE_ROW)]);
    return { address, ...Object.fromEntries(rows) };
  };
  return {
    sums: table(...SUM_ROWS),
    powers: [table(...SUM_ROWS), table(...SUM_ROWS), table(...SUM_ROWS)],
    squares: table('pivot', 'first', 'firstLow', 'second', 'secondLow', 'count', 'moved'),
    range: table('least', 'most'),
    terms: table('before', 'mean', 'after', 'rest'),
    products: table('fraction', 'exponent', 'count'),
    exponents: table('ofRest', 'ofDeviations'),
  };
}

/** They are the thread's own, and hold what the last group left. */
export function tables(): Tables {
  made ??= makeTables();
  return made;
}

/** A sum in doubled precision, as one double. Past an overflow the roundings mean nothing. */
export function joined(high: number, low: number): number {
  return Number.isFinite(high) ? high + low : high;
}
