// hyparquet's own column reader gives JavaScript lists, and lets a run in a page lengthen them without bound.
import { type CompressionCodec, type Encoding, type PageHeader, snappyUncompress } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { allocate, allocateDirty, release } from '../../array/memory.js';
import { brotli, type Codec, deflate, fillingCodec, zstandard } from '../binary/codecs.js';
import { Cursor, checkedCount } from '../binary/cursor.js';
import { Damage, Unread } from '../binary/faults.js';
import { expandHadoopLz4, expandLz4Block } from '../binary/lz4.js';
import { checksum } from '../checksum.js';
import { gather } from '../columnar/cells.js';
import type { Spend } from '../columnar/table.js';
import type { HeapBudget } from '../heap.js';
import { readHybrid, readValues, withReader } from './encodings.js';
import type { Leaf } from './schema.js';
import { checkThrift } from './thrift.js';

const stored: Codec = (bytes) => bytes;
const snappy = fillingCodec((bytes, output) => {
  // It throws unless it fills the output.
  snappyUncompress(bytes, output);
  return output.length;
});
const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: stored,
  SNAPPY: snappy,
  GZIP: deflate,
  BROTLI: brotli,
  ZSTD: zstandard,
  LZ4: fillingCodec(expandHadoopLz4),
  LZ4_RAW: fillingCodec((bytes, output) => expandLz4Block(bytes, output, 0)),
};

interface DataPage {
  readonly rows: number;
  /** For each row, whether it has a value. */
  readonly levels: Uint8Array;
  readonly bitPacked?: boolean;
  readonly values: Cursor;
  readonly encoding: Encoding;
}

/** In version 1, the levels are compressed with the values. */
function splitPage({ data_page_header: details }: PageHeader, page: Uint8Array, hasLevels: boolean): DataPage {
  if (!details) throw new Damage('a page lacks its header');
  const values = new Cursor(page);
  const rows = checkedCount(details.num_values, 'the length of a page');
  const bitPacked = hasLevels && details.definition_level_encoding === 'BIT_PACKED';
  const levels = values.take(bitPacked ? Math.ceil(rows / 8) : hasLevels ? values.uint(4) : 0);
  return { rows, levels, bitPacked, values, encoding: details.encoding };
}

function splitPageV2(header: PageHeader, body: Uint8Array, codec: Codec): DataPage {
  const details = header.data_page_header_v2;
  if (!details) throw new Damage('a page lacks its header');
  const page = new Cursor(body);
  page.skip(checkedCount(details.repetition_levels_byte_length, 'the size of levels'));
  const levels = page.take(checkedCount(details.definition_levels_byte_length, 'the size of levels'));
  const size = checkedCount(header.uncompressed_page_size - page.at, 'the size of a page');
  const rest = page.take(page.left);
  const values = new Cursor(details.is_compressed && size > 0 ? codec(rest, size) : rest);
  return { rows: checkedCount(details.num_values, 'the length of a page'), levels, values, encoding: details.encoding };
}

/** Decodes the pages of one column, in all row groups, into one run of bytes. Use it inside `contained`. */
export class ColumnReader {
  readonly bytes: Uint8Array;
  /** Made at the first null. */
  valid?: Uint8Array;
  private top = 0;

  constructor(
    private readonly leaf: Leaf,
    private readonly rows: number,
    private readonly spend: Spend,
    private readonly heap: HeapBudget,
  ) {
    this.bytes = allocateDirty(Uint8Array, rows * leaf.width);
  }

  /** Reads pages from `file`'s place on, until they have given `rows` more. */
  readChunk(file: Cursor, compression: CompressionCodec, rows: number): void {
    const codec = CODECS[compression];
    if (!codec) throw new Unread(`${compression ?? 'an unknown'} compression`);
    let dictionary: Uint8Array | undefined;
    for (const end = this.top + rows; this.top < end; ) {
      const start = file.at;
      checkThrift(file, this.heap);
      const header = withReader(file, parquetHeader);
      const { type, crc } = header;
      const size = checkedCount(header.uncompressed_page_size, 'the size of a page');
      const body = file.take(checkedCount(header.compressed_page_size, 'the size of a page'));
      this.spend(Math.max(size, file.at - start));
      if (crc !== undefined && crc >>> 0 !== checksum(body)) throw new Damage("a page's checksum is wrong");
      if (type === 'DICTIONARY_PAGE') dictionary = this.readDictionary(header, codec(body, size));
      if (type !== 'DATA_PAGE' && type !== 'DATA_PAGE_V2') continue;
      const page =
        type === 'DATA_PAGE'
          ? splitPage(header, codec(body, size), this.leaf.optional)
          : splitPageV2(header, body, codec);
      if (page.rows > end - this.top) throw new Damage(`a page has ${page.rows} rows, past its row group's`);
      this.readRows(page, dictionary);
      if (page.values.bytes.buffer !== body.buffer) release(page.values.bytes);
    }
    if (dictionary) release(dictionary);
  }

  private readDictionary(header: PageHeader, page: Uint8Array): Uint8Array {
    const count = checkedCount(header.dictionary_page_header?.num_values, 'the length of a dictionary');
    const isBoolean = this.leaf.physical === 'BOOLEAN';
    const least = isBoolean ? 1 / 8 : this.leaf.physical === 'BYTE_ARRAY' ? 4 : this.leaf.width;
    if (count * least > page.length) throw new Damage(`${page.length} bytes do not hold ${count} values`);
    this.spend(Math.max(count * this.leaf.width - page.length, 0));
    const dictionary = allocateDirty(Uint8Array, count * this.leaf.width);
    readValues(new Cursor(page), 'PLAIN', this.leaf, dictionary);
    return dictionary;
  }

  private readRows({ rows: count, levels, bitPacked, values, encoding }: DataPage, dictionary?: Uint8Array): void {
    const { leaf, top } = this;
    const target = this.bytes.subarray(top * leaf.width, (top + count) * leaf.width);
    this.top += count;
    const present = allocateDirty(Uint8Array, leaf.optional ? count : 0);
    if (bitPacked) for (let row = 0; row < count; row++) present[row] = (levels[row >>> 3] >> (7 - (row & 7))) & 1;
    else readHybrid(new Cursor(levels), 1, present);
    if (!present.includes(0)) {
      readValues(values, encoding, leaf, target, dictionary);
      release(present);
      return;
    }
    // The page holds only the values that are there. Nulls take a zero that stands before them.
    this.valid ??= allocateDirty(Uint8Array, Math.ceil(this.rows / 8)).fill(0xff);
    const positions = allocate(Uint32Array, count);
    let found = 0;
    for (let row = 0; row < count; row++) {
      if (present[row]) positions[row] = ++found;
      else this.valid[(top + row) >>> 3] &= ~(1 << ((top + row) & 7));
    }
    const dense = allocate(Uint8Array, (found + 1) * leaf.width);
    readValues(values, encoding, leaf, dense.subarray(leaf.width), dictionary);
    gather(target, dense, leaf.width, positions);
    for (const scratch of [present, positions, dense]) release(scratch);
  }
}
