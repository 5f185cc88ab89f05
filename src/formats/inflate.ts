import { gunzipSync, inflateRawSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { type LinalgError, limitError, valueError } from '../errors.js';

const LEAST_CHUNK_BYTES = 64 << 10;
/** Deflate cannot expand more than this, so a larger stated size is false. */
const MAX_EXPANSION = 1032;

/** Holds all that a request decompresses or expands to one budget of bytes. */
export class Inflater {
  private spent = 0;

  constructor(readonly maxBytes: number) {}

  get left(): number {
    return this.maxBytes - this.spent;
  }

  /** Call it before allocating the `bytes` that `what` expands to. */
  claim(bytes: number, what: string): void {
    if (!(bytes <= this.left)) {
      const most = `expanded, a body may take ${this.maxBytes} in all (NUMSERVE_MAX_BODY_BYTES)`;
      throw limitError(`${what} would take ${bytes} bytes; ${most}`);
    }
    this.spent += Math.max(bytes, 0);
  }

  gunzip(bytes: Uint8Array): Buffer {
    // The last four bytes are the size, modulo 2^32, of the last member.
    const hint = bytes.length < 4 ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
    return this.run(gunzipSync, bytes, hint, 'the gzip data');
  }

  inflate(bytes: Uint8Array, statedBytes: number, what: string): Buffer {
    return this.run(inflateRawSync, bytes, statedBytes, what);
  }

  /** Like `inflate`, for data with zlib's header and checksum. */
  unzip(bytes: Uint8Array, statedBytes: number, what: string): Buffer {
    return this.run(inflateSync, bytes, statedBytes, what);
  }

  private run(
    expand: (bytes: Uint8Array, options: ZlibOptions) => Buffer,
    bytes: Uint8Array,
    hint: number,
    what: string,
  ): Buffer {
    if (this.left === 0) throw this.tooLarge();
    // One chunk of the right size saves joining many. Its pages are touched only as data arrives.
    const chunkSize = Math.max(Math.min(hint, this.left, MAX_EXPANSION * bytes.length) + 1, LEAST_CHUNK_BYTES);
    try {
      const expanded = expand(bytes, { maxOutputLength: this.left, chunkSize });
      this.spent += expanded.length;
      return expanded;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ERR_BUFFER_TOO_LARGE') throw this.tooLarge();
      if (code?.startsWith('Z_'))
        throw valueError(`${what} is ${code === 'Z_BUF_ERROR' ? 'cut off' : 'damaged'}: ${message}`);
      throw error;
    }
  }

  private tooLarge(): LinalgError {
    return limitError(`decompressed, the body is more than ${this.maxBytes} bytes (NUMSERVE_MAX_BODY_BYTES)`);
  }
}
