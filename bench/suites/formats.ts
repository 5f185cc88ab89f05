import { parquetWriteBuffer } from 'hyparquet-writer';
import { bytesOf } from '../../src/array/nd-array.js';
import { transpose } from '../../src/array/permute.js';
import { writeZip } from '../../src/formats/zip.js';
import { type Body, csv, type Doubles, normals, npy } from '../data.js';
import { holdTo, median, table } from '../report.js';
import { withService } from '../server.js';
import { costOf } from './memory.js';

const ROUTE = 'stats/mean?dim=1';
const [ROWS, COLUMNS] = [100_000, 10];
const MOST_FOR_ARROW = 1.5;
const PAIRS = 41;

type Maker = (x: Doubles) => Uint8Array | Promise<Uint8Array>;

function replyIn(format: string): Maker {
  return (x) => withService(async (service) => (await service.run(`io/convert?format=${format}`, npy(x))).bytes);
}

/** With Snappy and nullable columns, as most writers make it. */
function parquet(x: Doubles): Uint8Array {
  const [[rows], { data }] = [x.shape, transpose(x)];
  const columnData = Array.from({ length: COLUMNS }, (_, column) => ({
    name: `${column}`,
    data: data.subarray(column * rows, (column + 1) * rows),
    nullable: true,
  }));
  return new Uint8Array(parquetWriteBuffer({ columnData }));
}

async function hdf5({ data, shape }: Doubles): Promise<Uint8Array> {
  const { File, ready } = await import('h5wasm');
  const { FS } = await ready;
  const file = new File('x.h5', 'w');
  file.create_dataset({ name: 'v', data, shape: [...shape] });
  file.close();
  return FS.readFile('x.h5');
}

/** Version 1, with the dimensions `r` and `c` and one variable of doubles. */
function netcdf({ data, shape: [rows, columns] }: Doubles): Uint8Array {
  const name = (letter: string): number[] => [1, letter.charCodeAt(0) << 24];
  const dimensions = [10, 2, ...name('r'), rows, ...name('c'), columns];
  const words = [0x43444601, 0, ...dimensions, 0, 0, 11, 1, ...name('v'), 2, 0, 1, 0, 0, 6, data.byteLength];
  const header = Buffer.from(Int32Array.of(...words, 4 * words.length + 4).buffer).swap32();
  return Buffer.concat([header, Buffer.from(bytesOf(data)).swap64()]);
}

/** Its parts are stored, so the time leaves out inflating them. */
function xlsx({ data, shape: [rows] }: Doubles): Uint8Array {
  const cell = (row: number, column: number): string =>
    `<c r="${String.fromCharCode(65 + column)}${row + 1}"><v>${data[row * COLUMNS + column]}</v></c>`;
  const line = (row: number): string =>
    `<row r="${row + 1}">${Array.from({ length: COLUMNS }, (_, column) => cell(row, column)).join('')}</row>`;
  const relation = (type: string, target: string): string =>
    `<Relationships><Relationship Id="a" Type="/${type}" Target="${target}"/></Relationships>`;
  const parts = Object.entries({
    '_rels/.rels': relation('officeDocument', 'xl/workbook.xml'),
    'xl/_rels/workbook.xml.rels': relation('worksheet', 'sheet.xml'),
    'xl/workbook.xml': '<workbook><sheets><sheet name="a" r:id="a"/></sheets></workbook>',
    'xl/sheet.xml': `<worksheet><sheetData>${Array.from({ length: rows }, (_, row) => line(row)).join('')}</sheetData></worksheet>`,
  });
  return Buffer.concat(writeZip(new Map(parts.map(([name, xml]) => [name, [Buffer.from(xml)]]))));
}

/** The wordy formats start from a tenth of the rows, to stay within the body limit. */
const FILES: readonly (readonly [name: string, make: Maker, rows?: number])[] = [
  ['npy', (x) => npy(x).bytes],
  ['csv', (x) => csv(x).bytes],
  ['arrow', replyIn('arrow')],
  ['parquet', parquet],
  ['mat', replyIn('mat')],
  ['hdf5', hdf5],
  ['netcdf', netcdf],
  ['mtx', replyIn('mtx'), ROWS / 10],
  ['xlsx', xlsx, ROWS / 10],
];

async function bodyOf(make: Maker, rows: number): Promise<Body> {
  return { type: 'application/octet-stream', bytes: Buffer.from(await make(normals(rows, COLUMNS))) };
}

/** In turns on one service, so that both meet the same noise. */
async function arrowBesideNpy(): Promise<void> {
  const bodies = [await bodyOf(replyIn('arrow'), ROWS), npy(normals(ROWS, COLUMNS))];
  const times: number[][] = [[], []];
  await withService(async (service) => {
    for (let turn = 0; turn < 2 * PAIRS; turn++) times[turn % 2].push((await service.run(ROUTE, bodies[turn % 2])).ms);
  });
  const [arrow, plain] = times.map(median);
  table(`Column means of ${ROWS} x ${COLUMNS}`, 'Arrow ms', '.npy ms', 'ratio')(arrow, plain, arrow / plain);
  holdTo(MOST_FOR_ARROW, arrow / plain, "Arrow's time over .npy's");
}

/** `only` names the formats to run. */
export async function formats(only: readonly string[]): Promise<void> {
  const isWanted = (name: string): boolean => only.length === 0 || only.includes(name);
  if (isWanted('arrow')) await arrowBesideNpy();
  const title = `Column means of ${COLUMNS} columns. Memory is what a first request adds to the peak`;
  const row = table(title, 'format', 'rows', 'MB', 'ms', 'ms at 10x', 'growth', 'added MB', 'added MB at 10x');
  for (const [name, make, rows = ROWS] of FILES.filter(([name]) => isWanted(name))) {
    const body = await bodyOf(make, rows);
    const [usual, tenfold] = [await costOf(ROUTE, body, 9), await costOf(ROUTE, await bodyOf(make, 10 * rows), 3)];
    const megabytes = [usual.addedBytes / 1e6, tenfold.addedBytes / 1e6];
    row(name, `${rows}`, body.bytes.length / 1e6, usual.ms, tenfold.ms, tenfold.ms / usual.ms, ...megabytes);
  }
}
