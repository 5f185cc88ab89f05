import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { limitError } from '../errors.js';

const PAGE_BYTES = 65_536;
const MAX_MEMORY_BYTES = 2 ** 32 - PAGE_BYTES;
const CACHE_LINE_BYTES = 64;

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

// Node's type definitions leave WebAssembly to the DOM's, which a server should not load.
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: { memory: Memory } };
};

/** A kernel's functions, and working memory for them from byte `base` of `buffer` on. */
export interface Workspace<Exports> {
  readonly exports: Exports;
  /** Detached by a later, larger `reserve`: make views after reserving. It holds what earlier calls left. */
  readonly buffer: ArrayBuffer;
  /** A view of all of `buffer`. */
  readonly bytes: Buffer;
  /** The first byte past the kernel's static data, aligned to a cache line. */
  readonly base: number;
}

/** The build with relaxed SIMD, which has a fused multiply-add, if there is one and this Node can run it. */
function readKernel(name: string): Uint8Array {
  const plain = createRequire(import.meta.url).resolve(`#kernels/${name}`);
  const relaxed = plain.replace(/\.wasm$/, '.relaxed.wasm');
  const bytes = existsSync(relaxed) && readFileSync(relaxed);
  return bytes && WebAssembly.validate(bytes) ? bytes : readFileSync(plain);
}

const loaded = new Set<{ trim(keptBytes: number): boolean }>();

/**
 * A WebAssembly module built from `src/kernels/NAME/index.ts`, instantiated on first use in each thread.
 *
 * @example
 * const kernel = new Kernel<{ sum(at: number, count: number): number }>('sum');
 * const { exports, buffer, base } = kernel.reserve(values.byteLength);
 * new Float64Array(buffer, base).set(values);
 * exports.sum(base, values.length);
 */
export class Kernel<Exports> {
  private module?: object;
  private live?: { memory: Memory; workspace: Workspace<Exports> };

  /** `prepare` runs on each new instance, to fill its tables; `forget` runs when one is given up, to drop views of it. */
  constructor(
    private readonly name: string,
    private readonly prepare?: (workspace: Workspace<Exports>) => void,
    private readonly forget?: () => void,
  ) {}

  /** Grows the memory to hold `bytes` past `base`, keeping its contents. */
  reserve(bytes: number): Workspace<Exports> {
    const live = this.live ?? this.instantiate();
    const { base, buffer, exports } = live.workspace;
    const missing = base + bytes - buffer.byteLength;
    if (missing > 0) {
      if (base + bytes > MAX_MEMORY_BYTES) {
        throw limitError(`this needs ${bytes} bytes of working memory, and WebAssembly can address 4 GiB`);
      }
      live.memory.grow(Math.ceil(missing / PAGE_BYTES));
      live.workspace = { exports, base, buffer: live.memory.buffer, bytes: Buffer.from(live.memory.buffer) };
    }
    return live.workspace;
  }

  /** WebAssembly memory never shrinks, so a grown instance is given up whole. */
  trim(keptBytes: number): boolean {
    if (!this.live || this.live.workspace.buffer.byteLength <= keptBytes) return false;
    this.live = undefined;
    this.forget?.();
    return true;
  }

  private instantiate(): { memory: Memory; workspace: Workspace<Exports> } {
    this.module ??= new WebAssembly.Module(readKernel(this.name));
    const { exports } = new WebAssembly.Instance(this.module);
    const { buffer } = exports.memory;
    const base = Math.max(buffer.byteLength, CACHE_LINE_BYTES);
    const workspace = { exports: exports as Exports, base, buffer, bytes: Buffer.from(buffer) };
    this.prepare?.(workspace);
    loaded.add(this);
    this.live = { memory: exports.memory, workspace };
    return this.live;
  }
}

/** Lets go of each kernel that has grown past `keptBytes`, and says whether there was one. Call it between jobs. */
export function trimKernels(keptBytes: number): boolean {
  return [...loaded].filter((kernel) => kernel.trim(keptBytes)).length > 0;
}
