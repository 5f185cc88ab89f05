import { Kernel } from '../../kernels/kernel.js';
import { fillPowerTables, type PowerTables } from './power-tables.js';

/** Which spellings count as numbers; `src/kernels/scan/decimal.ts` tells them apart. */
export const Grammar = { json: 0, fortran: 1, table: 2 } as const;
export type Grammar = (typeof Grammar)[keyof typeof Grammar];

/** How a number was written; `none` is not a number. */
export const Form = { none: 0, whole: 1, fractional: 2, infinite: 4, nan: 8 } as const;
export type Form = (typeof Form)[keyof typeof Form];

export interface ScanExports extends PowerTables {
  chooseFloat(bytes: number, overflowIsError: boolean): void;
  chooseInteger(bytes: number, least: bigint, most: bigint): void;
  setOutput(start: number, end: number): void;
  outputAt(): number;
  wantsIntegers(): number;
  appendMissing(): void;
  scanToken(start: number, end: number, grammar: Grammar): Form;
  appendToken(): number;
  readJsonList(start: number): number;
  readStream(start: number): number;
  setDialect(delimiter: number, point: number, comment: number, kinds: number, columns: number, rows: number): void;
  readRows(start: number): number;
  rowsRemaining(): number;
}

export const scanKernel = new Kernel<ScanExports>('scan', (workspace) =>
  fillPowerTables(workspace, (power) => power < 0 && power >= -27),
);
