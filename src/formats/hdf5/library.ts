import type { Module } from 'h5wasm';
import { limitError } from '../../errors.js';
import { contained, Damage, Unread } from '../binary/faults.js';

/** h5wasm's bindings to the HDF5 library. */
export type Bindings = typeof Module;

type Factory = (settings: object) => Promise<Bindings>;

/** The library's own needs, its caches included. */
const BASE_MEMORY_BYTES = 128 << 20;
/** What it may take for each byte of the file, as when a dataset has very many small chunks. */
const MEMORY_PER_FILE_BYTE = 8;
const FILE_NAME = '/upload';

/**
 * An instance of the HDF5 library for one file, so that what a damaged file does to its memory ends with the request.
 * It is the build for browsers, whose files are all in memory: it cannot reach the host's.
 */
export class Library {
  private bindings!: Bindings;
  private allowedBytes: number;
  private fault?: Error;
  private depth = 0;

  private constructor(private readonly bytes: Uint8Array) {
    this.allowedBytes = BASE_MEMORY_BYTES + MEMORY_PER_FILE_BYTE * bytes.length;
  }

  static async load(bytes: Uint8Array): Promise<Library> {
    // The package's entry makes one instance, for good and printing to the console. Its factory lies beside it.
    const factory: Factory = (await import(new URL('hdf5_util.js', import.meta.resolve('h5wasm')).href)).default;
    const library = new Library(bytes);
    // Most bindings carry on after an error, which shows only in what the library prints.
    const complain = (): void => {
      library.fault ??= new Damage('the HDF5 library cannot make sense of it');
    };
    library.bindings = await factory({ noInitialRun: true, print: complain, printErr: complain });
    library.limitMemory();
    return library;
  }

  /** Opens the file, and from then on lets the library open no other. */
  open(): bigint {
    return this.call((h5) => {
      h5.FS.writeFile(FILE_NAME, this.bytes, { canOwn: true } as object);
      const id = h5.open(FILE_NAME, h5.H5F_ACC_RDONLY, false, -1, -1);
      h5.FS.open = (): never => this.stop(new Unread('data that lies in another file'));
      return id;
    });
  }

  /** Runs `work`, for which the library may take `bytes` more. Calls within it share its time limit. */
  call<T>(work: (h5: Bindings) => T, bytes = 0): T {
    this.allowedBytes += bytes;
    try {
      const run = (): T => work(this.bindings);
      const result = this.depth++ > 0 ? run() : contained(this.bytes.length + bytes, run);
      if (this.fault) throw this.fault;
      return result;
    } catch (error) {
      throw this.fault ?? error;
    } finally {
      this.depth--;
    }
  }

  private stop(fault: Error): never {
    this.fault ??= fault;
    throw fault;
  }

  /**
   * The library inflates a chunk until its data ends, whatever size the chunk should have. Emscripten publishes a new
   * `HEAPU8` whenever memory grows, before any of it is touched, and takes an exception there as a lack of memory.
   */
  private limitMemory(): void {
    let heap = this.bindings.HEAPU8;
    Object.defineProperty(this.bindings, 'HEAPU8', {
      get: (): Uint8Array => heap,
      set: (grown: typeof heap): void => {
        heap = grown;
        if (grown.length <= this.allowedBytes) return;
        this.stop(
          limitError('the HDF5 file expands to far more than the size of its data; write it with larger chunks'),
        );
      },
    });
  }
}
