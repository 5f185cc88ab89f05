import { partsOf } from '../../array/dtype.js';
import { type ArrayInfo, isQuadArray, type NdArray, showShape, sizeOf } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { showQuad } from '../../quad/text/write.js';
import { editNumber, parseEditDescriptor } from '../number-text/edit-descriptor.js';
import { type RunWriter, Specials, TextWriter } from '../number-text/text-writer.js';
import type { Pieces } from '../options.js';
import { namedDelimiter } from './delimiter-names.js';
import type { TextReplyOptions } from './options.js';

/** The columns of a call's first array, where the outputs' columns are still those. */
export interface InputColumns {
  readonly count: number;
  /** From the header, if there was one. */
  readonly names?: readonly string[];
  /** Heads a column of those names. By default, `column`. */
  readonly title?: string;
}

/** A leading column that names each row. */
export interface RowNames {
  readonly title: string;
  readonly names: readonly string[];
}

/** Quoted, and led by an apostrophe where a spreadsheet would otherwise run it as a formula. */
function textCell(text: string): string {
  const guard = /^(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])/.test(text) ? "'" : '';
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

/** A name needs its quotes only if it is more than a word. It keeps to one line. */
function nameCell(name: string): string {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.]*$/u.test(name) ? name : textCell(name.replace(/[\p{Cc}\u2028\u2029]+/gu, ' '));
}

function separatorOf(usual: string, { reply_delimiter }: TextReplyOptions): string {
  return reply_delimiter === undefined ? usual : namedDelimiter(reply_delimiter, 'reply_delimiter');
}

export function checkTableShape(shape: readonly number[]): void {
  if (shape.length > 2) {
    throw valueError(
      `a table holds rank 2 at the most, and the result has shape ${showShape(shape)}; ask for JSON or npy`,
      'format',
    );
  }
}

/** Refuses faulty options before anything is computed. Returns the bytes that `reply_fmt` pads `output` to. */
export function checkTextReply(output: ArrayInfo, options: TextReplyOptions): number {
  separatorOf(',', options);
  const width = options.reply_fmt === undefined ? 0 : parseEditDescriptor(options.reply_fmt, 'reply_fmt').width;
  return width * sizeOf(output.shape) * partsOf(output.dtype);
}

/** Good until the next is made. */
function runWriter(out: TextWriter, array: NdArray, separator: string, { reply_fmt }: TextReplyOptions): RunWriter {
  const cellByCell =
    (cell: (at: number) => string): RunWriter =>
    (start, count) => {
      for (let at = start; at < start + count; at++) out.text(at > start ? separator + cell(at) : cell(at));
    };
  if (array.dtype === 'string') return cellByCell((at) => textCell(array.data[at]));
  if (reply_fmt === undefined) {
    if (isQuadArray(array)) return cellByCell((at) => showQuad(array.data, at));
    return out.numbers(array, { separator, specials: Specials.bare });
  }
  const edit = parseEditDescriptor(reply_fmt, 'reply_fmt');
  return cellByCell((at) => editNumber(array, at, edit, 'reply_fmt'));
}

function writeRows(
  out: TextWriter,
  array: NdArray,
  separator: string,
  options: TextReplyOptions,
  names?: readonly string[],
): Pieces {
  checkTableShape(array.shape);
  const [rows = 1, columns = 1] = array.shape;
  const cells = columns * partsOf(array.dtype);
  const writeRun = runWriter(out, array, separator, options);
  for (let row = 0; row < rows; row++) {
    if (names) out.text(nameCell(names[row] || `${row + 1}`) + separator);
    writeRun(row * cells, cells);
    out.text('\n');
  }
  return out.finish();
}

/** One row to a line; a vector is a column. Complex values take two columns. */
export function writeTable(array: NdArray, usualSeparator: string, options: TextReplyOptions = {}): Pieces {
  return writeRows(new TextWriter(), array, separatorOf(usualSeparator, options), options);
}

/** The name of a written table's column: the input's where it has as many, and otherwise `1`, `2` and so on. */
function writtenName(column: number, count: number, input?: InputColumns): string {
  return (input?.count === count && input.names?.[column]) || `${column + 1}`;
}

function heading(name: string, { dtype }: ArrayInfo, separator: string): string {
  return (partsOf(dtype) === 2 ? [`${name}.re`, `${name}.im`] : [name]).map(nameCell).join(separator);
}

function hasValueForEachColumn({ shape }: ArrayInfo, count: number): boolean {
  return shape.length <= 2 && shape.at(-1) === count && sizeOf(shape) === count;
}

/** `format=table`: a row for each of the input's columns if the outputs allow, or else the first output under a header. */
export function writeNamedTable(
  outputs: ReadonlyMap<string, NdArray>,
  input: InputColumns | undefined,
  options: TextReplyOptions = {},
  rows?: RowNames,
): Pieces {
  const separator = separatorOf(',', options);
  const out = new TextWriter();
  const [[firstName, first]] = outputs;
  const isOneRow = outputs.size === 1 && first.shape.length === 2;
  if (input && !isOneRow && [...outputs.values()].every((array) => hasValueForEachColumn(array, input.count))) {
    const headings = Array.from(outputs, ([name, array]) => heading(name, array, separator));
    out.text(`${nameCell(input.title ?? 'column')}${separator}${headings.join(separator)}\n`);
    for (let column = 0; column < input.count; column++) {
      out.text(nameCell(writtenName(column, input.count, input)));
      for (const array of outputs.values()) {
        out.text(separator);
        runWriter(out, array, separator, options)(column * partsOf(array.dtype), partsOf(array.dtype));
      }
      out.text('\n');
    }
    return out.finish();
  }
  const [, count = 1] = first.shape;
  if (rows) out.text(nameCell(rows.title) + separator);
  for (let column = 0; column < count; column++) {
    const name = first.shape.length < 2 ? firstName : writtenName(column, count, input);
    out.text((column > 0 ? separator : '') + heading(name, first, separator));
  }
  out.text('\n');
  return writeRows(out, first, separator, options, rows?.names);
}
