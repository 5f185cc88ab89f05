import type { Metadata } from 'h5wasm';
import { type NumericArray, ndArray, sizeOf } from '../../array/nd-array.js';
import { limitError, quote } from '../../errors.js';
import { Damage, Unread } from '../binary/faults.js';
import { checkVariableCount, copyOf, storedBytes, storedName, storedShape, vectorOf } from '../binary/values.js';
import { asBuffer } from '../bytes.js';
import type { Inflater } from '../inflate.js';
import { hasOddBits } from './bit-layout.js';
import { extentsOf, showType, storedTypeOf, TypeClass } from './datatype.js';
import { startOfHdf5 } from './format.js';
import { type Bindings, Library } from './library.js';

/** Deflate, shuffle, Fletcher-32, SZIP and scale-offset. N-bit values would come with their padding. */
const FILTERS = new Set([1, 2, 3, 4, 6]);
const LONGEST_ATTRIBUTE = 1024;
/** The library has 32-bit addresses, and 2 GiB of memory. */
const MAX_DATASET_BYTES = 1536 << 20;
/** A chunk is held compressed, growing as it is inflated, and unshuffled. */
const CHUNK_COPIES = 4;

export type ObjectKind = 'group' | 'dataset' | 'soft link' | 'external link' | 'type';

/** The objects of an HDF5 file, by path. */
export class Hdf5File {
  private id = -1n;

  private constructor(
    private readonly library: Library,
    private readonly inflater: Inflater,
    /** From where its addresses count. */
    private readonly bytes: Uint8Array,
  ) {}

  static async load(bytes: Uint8Array, inflater: Inflater): Promise<Hdf5File> {
    return new Hdf5File(await Library.load(bytes), inflater, bytes.subarray(startOfHdf5(bytes)));
  }

  /** Opens it, and runs `list`, which looks at its objects, under one time limit. */
  open(list: () => void): void {
    this.id = this.library.open();
    this.library.call(list);
  }

  /** The names in a group, or the paths of all below it. Only hard links are walked. */
  names(group: string, recursive = false): string[] {
    const names = this.library.call((h5) => h5.get_names(this.id, group, recursive));
    checkVariableCount(names.length);
    return names;
  }

  kindOf(path: string): ObjectKind {
    return this.library.call((h5) => {
      if (h5.get_external_link(this.id, path).filename !== undefined) return 'external link';
      if (h5.get_symbolic_link(this.id, path) !== null) return 'soft link';
      const type = h5.get_type(this.id, path);
      return type === h5.H5G_GROUP ? 'group' : type === h5.H5G_DATASET ? 'dataset' : 'type';
    });
  }

  isNumeric(path: string): boolean {
    const metadata = this.library.call((h5) => h5.get_dataset_metadata(this.id, path));
    return metadata.shape !== null && storedTypeOf(metadata) !== undefined;
  }

  /** A short attribute of numbers or of one text. Undefined if there is none such. */
  attribute(path: string, name: string): NumericArray | string | undefined {
    return this.library.call((h5) => {
      if (!h5.get_attribute_names(this.id, path).includes(name)) return undefined;
      const metadata = h5.get_attribute_metadata(this.id, path, name);
      const size = metadata.size * metadata.total_size;
      const type = storedTypeOf(metadata);
      if (size === 0 || size > LONGEST_ATTRIBUTE || (!type && metadata.type !== TypeClass.string)) return undefined;
      const bytes = this.fetch(h5, size, (address) => h5.get_attribute_data(this.id, path, name, address));
      if (type) return vectorOf(bytes, type);
      return metadata.vlen ? h5.UTF8ToString(asBuffer(bytes).readUInt32LE()) : storedName(asBuffer(bytes)).trimEnd();
    });
  }

  read(path: string): NumericArray {
    const metadata = this.library.call((h5) => h5.get_dataset_metadata(this.id, path));
    const type = storedTypeOf(metadata);
    if (!type) throw new Unread(`${showType(metadata)} in ${quote(path)}`);
    this.checkStorage(path, metadata);
    const shape = storedShape(extentsOf(metadata));
    const size = sizeOf(shape) * storedBytes(type);
    const chunkBytes = metadata.chunks ? sizeOf(metadata.chunks) * metadata.size : 0;
    this.inflater.claim(Math.max(type === 'float16' ? 2 * size : size, chunkBytes), `the dataset ${quote(path)}`);
    if (size > MAX_DATASET_BYTES) throw limitError(`an HDF5 dataset may hold ${MAX_DATASET_BYTES} bytes; use .npy`);
    const bytes = this.library.call(
      (h5) => this.fetch(h5, size, (address) => h5.get_dataset_data(this.id, path, null, null, null, address)),
      size + CHUNK_COPIES * chunkBytes,
    );
    const { dtype, data } = vectorOf(bytes, type);
    return ndArray(dtype, shape, data);
  }

  private checkStorage(path: string, { virtual_sources, type, size }: Metadata): void {
    if (virtual_sources) throw new Unread(`a virtual dataset in ${quote(path)}`);
    if (type === TypeClass.integer || type === TypeClass.float) {
      const address = this.library.call((h5) => Buffer.from(h5.create_object_reference(this.id, path)).readUInt32LE());
      if (hasOddBits(this.bytes.subarray(address), type, size)) {
        throw new Unread(`numbers with a layout of bits of their own, such as bfloat16, in ${quote(path)}`);
      }
    }
    const filter = this.library.call((h5) => h5.get_dataset_filters(this.id, path)).find(({ id }) => !FILTERS.has(id));
    if (filter) throw new Unread(`the filter ${quote(filter.name || `${filter.id}`)} in ${quote(path)}`);
  }

  /** The `size` bytes that `fill` writes at an address. */
  private fetch(h5: Bindings, size: number, fill: (address: bigint) => number): Uint8Array {
    if (size === 0) return new Uint8Array();
    const address = h5._malloc(size);
    if (address === 0) throw limitError('the HDF5 library has no memory for this dataset; use .npy');
    // The library leaves alone what was never written, if the file says so.
    h5.HEAPU8.fill(0, address, address + size);
    if (fill(BigInt(address)) < 0) throw new Damage('its data cannot be decoded');
    const bytes = copyOf(h5.HEAPU8.subarray(address, address + size));
    h5._free(address);
    return bytes;
  }
}
