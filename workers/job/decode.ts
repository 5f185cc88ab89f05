import { lacksQuad } from '../../schemas/quad-plan.js';
import { cast } from '../../src/array/cast.js';
import { isQuad, quadTypeOf } from '../../src/array/dtype.js';
import { valueError } from '../../src/errors.js';
import { isFloating } from '../../src/formats/bytes.js';
import type { Contents, Format, NamedArrays, Variable } from '../../src/formats/format.js';
import { Inflater } from '../../src/formats/inflate.js';
import { JsonCursor, jsonText, OPEN_LIST } from '../../src/formats/json/cursor.js';
import { holdsRecords, json, jsonRecords } from '../../src/formats/json/format.js';
import { readJsonArray } from '../../src/formats/json/read-array.js';
import { readRecords } from '../../src/formats/json/read-records.js';
import type { ReadOptions } from '../../src/formats/options.js';
import { isGzip } from '../../src/formats/recognise.js';
import { text } from '../../src/formats/text.js';
import { toUtf8 } from '../../src/formats/text-encoding.js';
import { formatOf, impliedOptions, type Source } from './identify.js';
import type { Job, JobContext } from './job.js';
import { andThen, isLazy, refuseOnMainThread } from './load.js';
import { essenceOf, FORM_TYPE, JSON_TYPE, REPLY_TYPES } from './media-types.js';
import { type Part, splitForm } from './multipart.js';
import type { Upload } from './upload.js';
import { assignVariables } from './variables.js';

/** A form's field that is longer than this is an array, or a mistake. */
const MAX_FIELD_BYTES = 2 << 20;

/** A browser sends a field that was left empty, and a file that was not chosen. */
function isFilledIn({ bytes, isFile }: Part): boolean {
  return isFile || bytes.length > 0;
}

/** Decodes a body in two stages. `open` may wait for a library; `read` never waits, so it can borrow pooled memory. */
export class Decoder {
  private readonly inflater: Inflater;
  private readonly pending: (() => void)[] = [];
  private readonly files: NamedArrays[] = [];

  constructor(
    private readonly upload: Upload,
    private readonly context: JobContext,
  ) {
    this.inflater = new Inflater(context.limits.maxBodyBytes);
  }

  open({ body, gzipped, contentType }: Job): void | Promise<void> {
    const { upload } = this;
    const bytes = gzipped ? this.inflater.gunzip(body) : body;
    const type = essenceOf(contentType);
    if (type === FORM_TYPE)
      return splitForm(bytes, contentType ?? '').then((parts) => this.openForm(parts.filter(isFilledIn)));
    if (bytes.length > 0 || type === REPLY_TYPES.raw)
      return this.openSource({ name: upload.firstName, bytes, contentType }, type);
    if (upload.arrays.size === 0)
      throw valueError(`the body is empty; send JSON, such as {"${upload.firstName}": [1, 2, 3]}, or a file`);
  }

  /** Adds the arrays to the upload. */
  read(): void {
    // Reading may add to the list.
    for (const read of this.pending) read();
    this.pending.length = 0;
    this.upload.settlePrecision();
    this.close();
  }

  close(): void {
    for (const file of this.files.splice(0)) file.close?.();
  }

  private async openForm(parts: readonly Part[]): Promise<void> {
    const { upload } = this;
    const isOption = ({ name }: Part): boolean => upload.optionFor(name) !== undefined;
    const form = parts.map(({ name }) => name);
    // Options first, wherever they stand, because they say how to read the arrays.
    for (const { name, bytes } of parts.filter(isOption)) {
      if (bytes.length > MAX_FIELD_BYTES) throw valueError(`an option may take ${MAX_FIELD_BYTES} bytes`, name);
      upload.addText(name, [bytes.toString()]);
    }
    for (const { name, bytes, contentType, isFile } of parts.filter((part) => !isOption(part))) {
      upload.expectArray(name);
      const isOneLine =
        !isFile && !upload.anyArrays && bytes.length <= MAX_FIELD_BYTES && /^[\w.,+-]+$/.test(bytes.toString('latin1'));
      // A part with no type of its own is reported as text/plain.
      const type = essenceOf(contentType) === REPLY_TYPES.text ? contentType.replace(/^[^;]*/, '') : contentType;
      if (isOneLine) upload.addText(name, [bytes.toString()]);
      else await this.openSource({ name, bytes, contentType: type, form }, essenceOf(type));
    }
  }

  private openSource(given: Source, type: string): void | Promise<void> {
    const { upload } = this;
    const isPacked = isGzip(given.bytes) && !(type === REPLY_TYPES.raw && upload.describes(given.name));
    const source = isPacked ? { ...given, bytes: this.inflater.gunzip(given.bytes) } : given;
    const found = type === JSON_TYPE ? json : formatOf(source, upload);
    const cursor = found === json ? new JsonCursor(jsonText(source.bytes), upload.heap) : undefined;
    const format = cursor && holdsRecords(cursor) ? jsonRecords : found;
    if (cursor && format === json && !source.form && cursor.peek() !== OPEN_LIST)
      this.pending.push(() => this.readArguments(cursor));
    else if (format === text && upload.signature.arrays.get(source.name)?.wholeText) this.readWholeText(source);
    else if ((format === text || format === jsonRecords) && !upload.anyArrays)
      // Last, because a quadruple array among the others decides what their digits are rounded to.
      this.later(() => this.take(this.openAs(format, source) as Contents, format, source));
    else return andThen(this.openAs(format, source), (contents) => this.take(contents, format, source));
  }

  /** Once all that has been opened is read. */
  private later(read: () => void): void {
    this.pending.push(() => this.pending.push(read));
  }

  private expectTable({ length }: Uint8Array): void {
    if (length > (this.context.limits.maxTableBytes ?? Infinity)) refuseOnMainThread(this.context);
  }

  private optionsFor(format: Format, name: string): ReadOptions {
    const given = this.upload.readOptions(name, format.options ?? []);
    const { dtype = 'float64' } = given;
    const quad = this.upload.isQuad(name) && isFloating(dtype);
    if (quad || isQuad(dtype)) {
      if (!format.quad) throw lacksQuad(`a body in ${format.name}`, quad ? 'precision' : 'dtype');
      this.upload.heap.expectQuad();
    }
    const wider = quad && format.quad === 'dtype' && { dtype: quadTypeOf(dtype) };
    return { ...given, ...wider, maxBytes: this.inflater.maxBytes, maxHeapBytes: this.upload.heap.left };
  }

  private openAs(format: Format, source: Source): Contents | Promise<Contents> {
    const { name, bytes } = source;
    const { upload, inflater } = this;
    if (format === text || format === jsonRecords) this.expectTable(bytes);
    const options = { ...(format === text && impliedOptions(source)), ...this.optionsFor(format, name) };
    const context = {
      name,
      options,
      inflater,
      heap: upload.heap,
      quoted: upload.quotedIn(name),
      quad: upload.isQuad(name),
    };
    if (!isLazy(format.read)) return format.read(bytes, context);
    refuseOnMainThread(this.context);
    return format.read.load().then((read) => read(bytes, context));
  }

  private take(contents: Contents, format: Format, source: Source): void {
    const { upload, pending } = this;
    if ('read' in contents) {
      pending.push(() => upload.addArray(source.name, contents.read()));
      return;
    }
    this.files.push(contents);
    const { variables } = contents;
    pending.push(() => {
      for (const [argument, member] of assignVariables(contents, source, upload)) {
        upload.expectArray(argument);
        const array = (variables.get(member) as Variable).read();
        const { dtype } = upload.readOptions(argument, format.options?.includes('dtype') ? ['dtype'] : []);
        upload.addArray(argument, {
          array: dtype && array.dtype !== 'string' ? cast(array, dtype, argument) : array,
        });
      }
    });
  }

  private readWholeText(source: Source): void {
    const { name, bytes } = source;
    const { encoding = impliedOptions(source).encoding } = this.upload.readOptions(name, ['encoding']);
    const utf8 = toUtf8(bytes, encoding);
    // It is only ever turned back into bytes, so it takes no more work than ASCII.
    this.upload.heap.expectText(utf8.length, true, name);
    this.upload.addArray(name, { array: { dtype: 'string', shape: [], data: [utf8.toString()] } });
  }

  /** A JSON object of arrays and options. */
  private readArguments(cursor: JsonCursor): void {
    const { upload } = this;
    const readArray = (name: string): void => {
      if (cursor.takeEmptyObject()) return;
      upload.expectArray(name);
      if (!cursor.atRecords()) {
        upload.addArray(name, readJsonArray(cursor, name, upload.quotedIn(name), upload.isQuad(name)));
        return;
      }
      // The options that say how to read a table may follow it.
      const start = cursor.at;
      cursor.skipValue(name);
      const bytes = cursor.bytes.subarray(start, cursor.at);
      this.expectTable(bytes);
      this.pending.push(() => {
        const records = new JsonCursor(bytes, upload.heap);
        upload.addArray(name, readRecords(records, name, this.optionsFor(jsonRecords, name)));
      });
    };
    const readOption = (name: string): void => {
      const start = cursor.at;
      upload.addOption(name, cursor.readOption(name));
      if (name === 'steps') upload.stepsText = cursor.bytes.toString('utf8', start, cursor.at);
    };
    cursor.readFields((name) => {
      if (upload.signature.arrays.has(name)) readArray(name);
      else if (upload.anyArrays && name === 'arrays') cursor.readFields(readArray, name);
      else if (upload.optionFor(name)) readOption(name);
      else throw upload.unknown(name);
    });
    cursor.expectEnd();
  }
}
