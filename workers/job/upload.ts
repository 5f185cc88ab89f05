import { isDeepStrictEqual } from 'node:util';
import { check, fromText, unknownName } from '../../schemas/check.js';
import type { StepRequest } from '../../schemas/pipeline.js';
import { DEADLINE_OPTIONS, READ_OPTIONS, REPLY_OPTIONS } from '../../schemas/request-options.js';
import type { Option, Signature } from '../../schemas/signature.js';
import { isQuad } from '../../src/array/dtype.js';
import type { NdArray } from '../../src/array/nd-array.js';
import { limitError, quote, valueError } from '../../src/errors.js';
import type { Decoded } from '../../src/formats/format.js';
import type { HeapBudget } from '../../src/formats/heap.js';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { MAX_ARRAYS, type QuotedValues, type ReadOptions } from '../../src/formats/options.js';
import type { TableNotes } from '../../src/formats/table/options.js';
import { quadArgument } from '../../src/quad/precision.js';

/** Options that pick out or arrange values. Unprefixed, they are about the first array and its mask, not the others. */
const ABOUT_FIRST_ARRAY = new Set(['shape', 'record', 'offset', 'columns', 'variable']);

/** Gathers a request's arrays and options by name, from its query and its body, and refuses what does not belong. */
export class Upload {
  readonly arrays = new Map<string, NdArray>();
  /** The routine's own options and the reply's, not yet checked together. */
  readonly options: Record<string, unknown> = {};
  /** Whether the first array was written as plain JSON lists. */
  plain = false;
  notes?: TableNotes;
  /** The column names of each array that came as a table with a header. */
  readonly headers = new Map<string, readonly string[]>();
  /** A pipeline's steps as they were written, since the arrays among their options are read from their digits. */
  stepsText = '';
  /** For each array of doubles that were rounded from JSON's digits: reads those again, in quadruple precision. */
  readonly rereads = new Map<string, () => NdArray>();
  private readonly reading = new Map<string, unknown>();
  private readonly used = new Set<string>();
  /** One quadruple argument makes the whole call so. In a pipeline, each step is a call. */
  private hasQuadArgument = false;

  /** With `anyArrays`, as in a pipeline, arrays take whatever names the caller gives them. */
  constructor(
    readonly signature: Signature,
    readonly anyArrays: boolean,
    readonly heap: HeapBudget,
  ) {}

  /** The name that a body of one bare array goes by. */
  get firstName(): string {
    return this.signature.arrays.keys().next().value ?? this.arrays.keys().next().value ?? 'data';
  }

  get wantsQuad(): boolean {
    return this.options.precision === 'quad' && !this.signature.options.has('precision');
  }

  /** Whether the array `name` is to be read in quadruple precision, as far as is known yet. */
  isQuad(name: string): boolean {
    return this.anyArrays ? this.wantsQuad : name !== 'mask' && (this.wantsQuad || this.hasQuadArgument);
  }

  /** In JSON, what makes a call a quadruple one may follow its first arrays. */
  settlePrecision(): void {
    for (const [name, read] of this.rereads) if (this.isQuad(name)) this.arrays.set(name, read());
  }

  optionFor(name: string): Option | undefined {
    const own = this.signature.options.get(name) ?? REPLY_OPTIONS.get(name) ?? READ_OPTIONS.get(name);
    const dot = name.lastIndexOf('.');
    const isForPart = dot > 0 && (this.anyArrays || this.signature.arrays.has(name.slice(0, dot)));
    return own ?? (isForPart ? READ_OPTIONS.get(name.slice(dot + 1)) : undefined);
  }

  unknown(name: string): Error {
    if (DEADLINE_OPTIONS.has(name))
      return valueError('it goes in the query string, because it is needed before the body is read', name);
    const { arrays, options } = this.signature;
    const known = [arrays, options, REPLY_OPTIONS, READ_OPTIONS, DEADLINE_OPTIONS].flatMap((names) => [
      ...names.keys(),
    ]);
    return unknownName('argument', name, this.anyArrays ? ['arrays', ...known] : known);
  }

  /** Throws unless an array of this name may come next. */
  expectArray(name: string): void {
    if (!this.anyArrays && !this.signature.arrays.has(name)) {
      throw this.optionFor(name)
        ? valueError('this is an option, not an array; put it in the query string', name)
        : this.unknown(name);
    }
    if (this.anyArrays && !/^[\w-]{1,64}$/.test(name)) {
      throw valueError(`${quote(name)} cannot name an array: a name is 1 to 64 letters, digits, "_" and "-"`, 'arrays');
    }
    if (this.arrays.has(name)) throw valueError('this array is given twice; give it once', name);
    if (this.arrays.size === MAX_ARRAYS) throw limitError(`a request may hold ${MAX_ARRAYS} arrays`);
  }

  /** The argument that a file's array of this name fills. NumPy's `arr_0`, `arr_1` count in argument order. */
  argumentFor(member: string): string | undefined {
    const { arrays } = this.signature;
    return arrays.has(member) ? member : [...arrays.keys()][Number(/^arr_(\d+)$/.exec(member)?.[1])];
  }

  /** The names that a pipeline's steps and outputs refer to. The steps are checked later. */
  namesUsedBySteps(): Set<unknown> {
    const { steps, outputs } = this.options;
    const inputs = [steps].flat().flatMap((step) => Object.values((step as Partial<StepRequest> | null)?.inputs ?? {}));
    return new Set([...inputs, outputs].flat());
  }

  quotedIn(name: string): QuotedValues | undefined {
    return this.anyArrays ? 'keys' : this.signature.arrays.get(name)?.quoted;
  }

  addArray(name: string, { array, notes, plain = false, asQuad }: Decoded): void {
    this.expectArray(name);
    this.arrays.set(name, array);
    if (name === this.firstName) this.plain = plain;
    if (isQuad(array.dtype) && quadArgument({ [name]: array })) this.hasQuadArgument = true;
    if (asQuad) this.rereads.set(name, asQuad);
    if (notes) this.addNotes(name, notes);
  }

  addOption(name: string, value: unknown): void {
    const option = this.optionFor(name);
    if (!option) throw this.unknown(name);
    const isForReading = !this.signature.options.has(name) && !REPLY_OPTIONS.has(name);
    const earlier = isForReading ? this.reading.get(name) : this.options[name];
    if (
      earlier !== undefined &&
      !isDeepStrictEqual(check(option.schema, earlier, name), check(option.schema, value, name))
    ) {
      throw valueError(
        `it is given twice, as ${quote(JSON.stringify(earlier))} and ${quote(JSON.stringify(value))}; give it once`,
        name,
      );
    }
    if (isForReading) this.reading.set(name, check(option.schema, value, name));
    else this.options[name] = value;
    const typed = name.endsWith('.dtype') && { [name.slice(0, -'.dtype'.length)]: { dtype: value } };
    if (typed && quadArgument(typed)) this.hasQuadArgument = true;
  }

  /** From a query or a form's field. A small array may come so too: `q=0.25,0.5`, `mask=true`. */
  addText(name: string, texts: readonly string[]): void {
    const option = this.optionFor(name);
    const rules = this.signature.arrays.get(name);
    for (const text of texts) this.heap.claimOption(text.length, name);
    if (this.anyArrays && name === 'steps') this.stepsText = texts.join(',');
    if (option) {
      // Generated clients repeat a list's name for each item.
      for (const text of option.json.type === 'array' ? [texts.join(',')] : texts)
        this.addOption(name, fromText(name, text, option.json));
    } else if (rules?.wholeText) {
      this.addArray(name, { array: { dtype: 'string', shape: [], data: [texts.join(' ')] }, plain: true });
    } else if (rules) {
      const text = texts.join(',').trim();
      const items = text
        .split(',')
        .map((item) => (/^\s*(true|false)\s*$/i.test(item) ? item.toLowerCase() : JSON.stringify(item)));
      const json = /^[[{]/.test(text) ? text : items.length > 1 ? `[${items}]` : items[0];
      this.addArray(name, arrayFromJson(Buffer.from(json), name, json === text ? rules.quoted : 'numbers', this.heap));
    } else {
      throw this.unknown(name);
    }
  }

  /** Whether the options say what the bare bytes of the array `name` hold. */
  describes(name: string): boolean {
    return this.has(name, 'dtype') || this.has(name, 'shape');
  }

  has(name: string, key: keyof ReadOptions): boolean {
    return this.reading.has(key) || this.reading.has(`${name}.${key}`);
  }

  /** The first array's notes lead. What other tables left out is added under their names. */
  private addNotes(name: string, notes: TableNotes): void {
    const isFirst = name === this.firstName;
    const { skipped_blank_rows: blank } = notes;
    if (notes.columns) this.headers.set(name, notes.columns);
    if (isFirst && notes.columns) this.notes = { columns: notes.columns, ...this.notes };
    for (const key of ['skipped_columns', 'skipped_lines'] as const) {
      const added = notes[key]?.map((text) => (isFirst ? text : `${name}: ${text}`));
      if (added) this.notes = { ...this.notes, [key]: [...(this.notes?.[key] ?? []), ...added] };
    }
    if (blank) this.notes = { ...this.notes, skipped_blank_rows: (this.notes?.skipped_blank_rows ?? 0) + blank };
  }

  /** The arrays that have the option `key` to themselves, as `b` has `b.variable`. */
  prefixesOf(key: keyof ReadOptions): string[] {
    return [...this.reading.keys()]
      .filter((name) => name.endsWith(`.${key}`))
      .map((name) => name.slice(0, -key.length - 1));
  }

  /** Those of the options `keys` that apply to the array `name`. They then count as used. */
  readOptions(name: string, keys: readonly (keyof ReadOptions)[]): ReadOptions {
    const found: Record<string, unknown> = {};
    const isMask = name === 'mask' && !this.anyArrays;
    for (const key of keys) {
      const shares = isMask
        ? key !== 'dtype' && key !== 'variable'
        : name === this.firstName || this.anyArrays || !ABOUT_FIRST_ARRAY.has(key);
      const source = this.reading.has(`${name}.${key}`) || !shares ? `${name}.${key}` : key;
      if (this.reading.has(source)) found[key] = this.reading.get(source);
      this.used.add(source);
    }
    if (isMask && keys.includes('dtype')) found.dtype ??= 'bool';
    return found;
  }

  /** An option that was ignored would leave the caller believing that it had been applied. */
  refuseUnusedOptions(): void {
    for (const name of this.reading.keys()) {
      if (this.used.has(name)) continue;
      const advice = name.endsWith('dtype') ? '; to set a type, use the typed JSON form or io/convert' : '';
      throw valueError(`it does not apply to this body's format${advice}`, name);
    }
  }
}
