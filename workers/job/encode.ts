import { isQuad } from '../../src/array/dtype.js';
import { type ArrayInfo, type NdArray, showShape } from '../../src/array/nd-array.js';
import { valueError } from '../../src/errors.js';
import type { Reply, WriteContext } from '../../src/formats/format.js';
import { REPLIES } from '../../src/formats/formats.js';
import type { HeapBudget } from '../../src/formats/heap.js';
import { COLUMN, columnAxis, type Labels, namesAlong } from '../../src/formats/labels.js';
import type { Pieces, WriteOptions } from '../../src/formats/options.js';
import type { TableNotes } from '../../src/formats/table/options.js';
import type { Budget } from './budget.js';
import type { JobContext } from './job.js';
import { isLazy, refuseOnMainThread } from './load.js';
import { JSON_TYPE } from './media-types.js';

const JSON_HEADERS = { 'content-type': `${JSON_TYPE}; charset=utf-8` };
const WRITE_KEYS = [...new Set([...REPLIES.values()].flatMap(({ options = [] }) => options))];

/** What a job computed, and what is known about it. */
export interface Results {
  readonly outputs: ReadonlyMap<string, NdArray>;
  readonly labels: Partial<Record<string, Labels>>;
  readonly notes?: TableNotes;
}

function formatsWhere(test: (reply: Reply) => boolean | undefined): string {
  return [...REPLIES.keys()].filter((name) => test(REPLIES.get(name) as Reply)).join(', ');
}

function skippedHeader({ skipped_columns = [], skipped_lines = [], skipped_blank_rows }: TableNotes = {}): object {
  const counts = `columns=${skipped_columns.length}, lines=${skipped_lines.length}`;
  if (skipped_blank_rows) return { 'x-skipped': `${counts}, blank_rows=${skipped_blank_rows}` };
  return skipped_columns.length + skipped_lines.length > 0 ? { 'x-skipped': counts } : {};
}

/** The names that a routine gave, by their title. The input's columns are in the notes already. */
function withNames({ outputs, labels, notes }: Results, heap: HeapBudget): object | undefined {
  let names: Record<string, string[]> | undefined;
  for (const [name, { shape }] of outputs) {
    labels[name]?.forEach((axis, at) => {
      if (axis && axis.title !== COLUMN) names = { ...names, [axis.title]: namesAlong(axis, shape[at], heap) };
    });
  }
  return names ? { ...notes, labels: names } : notes;
}

/** One request's reply format. */
export class Encoder {
  private readonly reply: Reply & { readonly mediaType: string };

  constructor(
    private readonly format: string,
    private readonly options: WriteOptions,
    private readonly budget: Budget,
    context: JobContext,
  ) {
    this.reply = REPLIES.get(format) as Encoder['reply'];
    if (this.waits) refuseOnMainThread(context);
    for (const key of WRITE_KEYS) {
      if (options[key] === undefined || this.reply.options?.includes(key)) continue;
      const takers = formatsWhere((reply) => reply.options?.includes(key));
      throw valueError(`it does not apply to format=${format}, only to ${takers}`, key);
    }
  }

  get onlyFirst(): boolean {
    return this.reply.outputs === 'first';
  }

  /** Whether `write` must wait for its code. */
  get waits(): boolean {
    return isLazy(this.reply.write);
  }

  /** Refuses, before computing, an output that the format cannot hold. */
  check(output: ArrayInfo): void {
    const { format, reply, budget } = this;
    if (output.shape.length > (reply.maxRank ?? Infinity)) {
      const found = `the result has shape ${showShape(output.shape)}`;
      throw valueError(
        `${format} holds rank ${reply.maxRank} at the most, and ${found}; ask for JSON or npy`,
        'format',
      );
    }
    if (output.dtype === 'string' && !reply.holds?.includes('string'))
      throw valueError(`${format} holds no strings; ask for JSON, npy or csv`, 'format');
    if (isQuad(output.dtype) && !reply.holds?.includes('quad')) {
      const takers = formatsWhere(({ holds }) => holds?.includes('quad'));
      throw valueError(`${format} has no quadruple precision; ask for one of ${takers}`, 'format');
    }
    budget.checkBytes(reply.check?.(output, this.options) ?? 0);
  }

  headers({ outputs, notes }: Results): Record<string, string> {
    const { mediaType, bare } = this.reply;
    if (mediaType === JSON_TYPE) return JSON_HEADERS;
    const headers: Record<string, string> = { 'content-type': mediaType, ...skippedHeader(notes) };
    if (mediaType.startsWith('text/')) {
      headers['content-type'] += '; charset=utf-8';
      headers['x-content-type-options'] = 'nosniff';
    }
    const [{ dtype, shape }] = outputs.values();
    return bare ? { ...headers, 'x-dtype': dtype, 'x-shape': shape.join(',') } : headers;
  }

  write(results: Results): Pieces | Promise<Pieces> {
    const { outputs, labels } = results;
    const { heap } = this.budget;
    const context: WriteContext = {
      options: this.options,
      heap,
      notes: this.reply.mediaType === JSON_TYPE ? withNames(results, heap) : undefined,
      labelsOf: (name) => labels[name] ?? [],
      columnNames: (name) => namesAlong(labels[name]?.[1] ?? columnAxis(), outputs.get(name)?.shape[1] ?? 1, heap),
    };
    const { write } = this.reply;
    return isLazy(write) ? write.load().then((loaded) => loaded(outputs, context)) : write(outputs, context);
  }
}
