import { readdirSync, readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect } from 'vitest';
import { readNpy } from '../../src/formats/npy.js';
import { writeZip } from '../../src/formats/zip.js';
import { output, scratchFolder } from '../helpers/programs.js';
import type { Service } from '../helpers/service.js';

export const CURL_DEFAULT = 'application/x-www-form-urlencoded';

/** Sends a file as `curl --data-binary` does. */
export function convert(service: Service, file: Uint8Array | string, query = '') {
  return service.send(`io/convert?${query}`, Buffer.from(file), CURL_DEFAULT);
}

/** The array that the service finds in a file. */
export async function read(service: Service, file: Uint8Array | string, query = '') {
  const { status, body, bytes } = await convert(service, file, `format=npy&${query}`);
  expect(status, body?.message).toBe(200);
  return plainArray(bytes);
}

export function plainArray(npy: Uint8Array) {
  const { dtype, shape, data } = readNpy(new Uint8Array(npy), 'x');
  return { dtype, shape, data: [...data] };
}

/** Runs a script in an empty folder, and gives the files that it left there. */
export async function madeBy(python: string, script: string) {
  const cwd = scratchFolder();
  await output(python, ['-c', script], { cwd });
  return Object.fromEntries(readdirSync(cwd).map((name) => [name, readFileSync(`${cwd}/${name}`)]));
}

/** Holds each file `NAME.*` to the array in `NAME.npy`. */
export async function expectTwins(service: Service, files: Record<string, Buffer>, count: number) {
  const names = Object.keys(files).filter((name) => !name.endsWith('.npy'));
  expect(names).toHaveLength(count);
  for (const name of names) {
    expect(await read(service, files[name]), name).toEqual(plainArray(files[name.replace(/\.\w+$/, '.npy')]));
  }
}

export async function duckdb(sql: string) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  try {
    const result = await connection.runAndReadAll(sql);
    return { names: result.columnNames(), types: result.columnTypes().map(String), rows: result.getRows() };
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

export async function parquetOf(select: string, options = '') {
  const path = `${scratchFolder()}/table.parquet`;
  await duckdb(`COPY (${select}) TO '${path}' (FORMAT parquet${options && `, ${options}`})`);
  return readFileSync(path);
}

const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
/** Styles 1 to 3 are a built-in date, a custom time, and a number whose unit has the letters of a date. */
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/>
  <numFmt numFmtId="165" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"><alignment/></xf><xf numFmtId="165"/></cellXfs></styleSheet>`;

/** A workbook from the XML inside each sheet's `sheetData`. */
export function workbook(sheets: Record<string, string>, { strings = '', settings = '', hidden = '' } = {}) {
  const relation = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const list = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${name === hidden ? ' state="hidden"' : ''}/>`,
  );
  const parts = {
    '_rels/.rels': `<Relationships>${relation('a', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<?xml version="1.0"?><workbook><sheets>${list.join('')}</sheets>${settings}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relation('a', 'styles', 'styles.xml')}
      ${relation('b', 'sharedStrings', '/xl/sharedStrings.xml')}
      ${names.map((_, at) => relation(`s${at}`, 'worksheet', `worksheets/${at}.xml`)).join('')}</Relationships>`,
    'xl/styles.xml': STYLES,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/${at}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return Buffer.concat(writeZip(new Map(Object.entries(parts).map(([name, xml]) => [name, [Buffer.from(xml)]]))));
}

/** The XML of rows. A cell is a number, a text, null for none, or XML of its own. */
export function rowsOf(...rows: (string | number | null)[][]) {
  const cell = (value, column, row) => {
    if (value === null) return '';
    const start = `<c r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
    return value.includes('>') ? `${start}${value}</c>` : `${start} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, column, at)).join('')}</row>`;
  return rows.map(row).join('');
}

const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();

/** A netCDF file of version 1: the axis `x`, and two records of the packed shorts `v`, which have no padding. */
export function smallNetcdf() {
  const name = (text: string) => [words(text.length), Buffer.from(text.padEnd(Math.ceil(text.length / 4) * 4, '\0'))];
  const head = (start: number) =>
    Buffer.concat([
      ...[Buffer.from('CDF\x01'), words(2, 10, 2), ...name('t'), words(0), ...name('x'), words(3, 0, 0, 11, 2)],
      ...[...name('x'), words(1, 1, 0, 0, 4, 12, start)],
      ...[...name('v'), words(2, 0, 1, 12, 2), ...name('_FillValue'), words(3, 1, -9 << 16)],
      ...[...name('add_offset'), words(4, 1, 100, 3, 8, start + 12)],
    ]);
  const values = Buffer.from(Int16Array.of(1, -2, 3, -9, 5, 6).buffer).swap16();
  return Buffer.concat([head(head(0).length), words(10, 20, 30), values]);
}
