import type { NdArray } from '../array/nd-array.js';
import { type Format, type Reply, type WriteContext, writerOfFirst } from './format.js';
import { type Axis, namesAlong } from './labels.js';
import type { Pieces } from './options.js';
import { looksLikeText } from './recognise.js';
import { readTable } from './table/read.js';
import { checkTextReply, writeNamedTable, writeTable } from './table/write.js';

const TEXT_REPLY = {
  options: ['reply_fmt', 'reply_delimiter'],
  holds: ['string', 'quad'],
  check: checkTextReply,
} satisfies Partial<Reply>;

/** The first output's last dimension leads. Other outputs join it if they run along that too. */
function writeLabelled(outputs: ReadonlyMap<string, NdArray>, { labelsOf, options, heap }: WriteContext): Pieces {
  const [[name, { shape }]] = outputs;
  const lastAxisOf = (output: string): Axis | undefined =>
    labelsOf(output)[(outputs.get(output)?.shape.length ?? 0) - 1];
  const axis = lastAxisOf(name);
  const count = shape.at(-1) ?? 1;
  const alike = [...outputs].filter(([other]) => lastAxisOf(other) === axis);
  const columns = axis && { count, title: axis.title, names: namesAlong(axis, count, heap) };
  const [down] = shape.length === 2 ? labelsOf(name) : [];
  const rows = down && { title: down.title, names: namesAlong(down, shape[0], heap) };
  return writeNamedTable(new Map(alike), columns, options, rows);
}

export const text: Format = {
  name: 'Text',
  holds: 'A table',
  mediaTypes: ['text/csv', 'text/tab-separated-values', 'text/plain'],
  resembles: looksLikeText,
  options: [
    'dtype',
    'shape',
    'columns',
    'missing',
    'delimiter',
    'widths',
    'decimal',
    'thousands',
    'header',
    'skiprows',
    'max_rows',
    'blank_rows',
    'comments',
    'encoding',
  ],
  quad: 'dtype',
  read: (bytes, { name, options }) => ({ read: () => readTable(bytes, name, options) }),
  replies: {
    csv: {
      ...TEXT_REPLY,
      gives: 'Rows between commas. A vector is a column, and a complex value takes two',
      outputs: 'first',
      maxRank: 2,
      write: writerOfFirst((array, options) => writeTable(array, ',', options)),
    },
    text: {
      ...TEXT_REPLY,
      gives: 'As `csv`, between spaces',
      outputs: 'first',
      mediaType: 'text/plain',
      maxRank: 2,
      write: writerOfFirst((array, options) => writeTable(array, ' ', options)),
    },
    table: { ...TEXT_REPLY, gives: 'CSV with a header, for people', outputs: 'all', write: writeLabelled },
  },
};
