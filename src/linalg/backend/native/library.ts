import { createRequire } from 'node:module';
import type { LibraryHandle } from 'koffi';
import { foreignCall } from '../foreign-call.js';

/** Threaded `dgetrf` overflows koffi's default stack, which kills the process. */
const STACK_BYTES = 16 << 20;

/** Fortran takes all by reference: a number is a 32-bit integer, a string one character, and a bigint an address. */
export type Argument = number | string | bigint | Float64Array | Int32Array;
export type Call = readonly [name: string, ...args: Argument[]];

/**
 * Each routine that is used, with its arguments as LAPACK's and the BLAS's documentation list them. The real one comes
 * first, then the complex one. Every call is checked against the count.
 */
const SIGNATURES: Readonly<Record<string, string>> = {
  'dgemm zgemm': 'transa transb m n k alpha a lda b ldb beta c ldc',
  'dgemv zgemv': 'trans m n alpha a lda x incx beta y incy',
  'dsyrk zherk': 'uplo trans n k alpha a lda beta c ldc',
  'dtrsm ztrsm': 'side uplo transa diag m n alpha a lda b ldb',
  'dtrsv ztrsv': 'uplo trans diag n a lda x incx',
  'dtrmm ztrmm': 'side uplo transa diag m n alpha a lda b ldb',
  'dtrtri ztrtri': 'uplo diag n a lda info',
  'dgetrf zgetrf': 'm n a lda ipiv info',
  'dlaswp zlaswp': 'n a lda k1 k2 ipiv incx',
  'dpotrf zpotrf': 'uplo n a lda info',
  'dgeqr2 zgeqr2': 'm n a lda tau work info',
  'dgeqrt zgeqrt': 'm n nb a lda t ldt work info',
  'dgemqrt zgemqrt': 'side trans m n k nb v ldv t ldt c ldc work info',
  'dlarft zlarft': 'direct storev n k v ldv tau t ldt',
  dgeqp3: 'm n a lda jpvt tau work lwork info',
  zgeqp3: 'm n a lda jpvt tau work lwork rwork info',
  'dgebrd zgebrd': 'm n a lda d e tauq taup work lwork info',
  dbdsqr: 'uplo n ncvt nru ncc d e vt ldvt u ldu c ldc work info',
  dgesdd: 'jobz m n a lda s u ldu vt ldvt work lwork iwork info',
  zgesdd: 'jobz m n a lda s u ldu vt ldvt work lwork rwork iwork info',
  dgesvd: 'jobu jobvt m n a lda s u ldu vt ldvt work lwork info',
  zgesvd: 'jobu jobvt m n a lda s u ldu vt ldvt work lwork rwork info',
  dsyevd: 'jobz uplo n a lda w work lwork iwork liwork info',
  zheevd: 'jobz uplo n a lda w work lwork rwork lrwork iwork liwork info',
  dgeevx:
    'balanc jobvl jobvr sense n a lda wr wi vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork iwork info',
  zgeevx: 'balanc jobvl jobvr sense n a lda w vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork rwork info',
  dggev: 'jobvl jobvr n a lda b ldb alphar alphai beta vl ldvl vr ldvr work lwork info',
  zggev: 'jobvl jobvr n a lda b ldb alpha beta vl ldvl vr ldvr work lwork rwork info',
  dgees: 'jobvs sort select n a lda sdim wr wi vs ldvs work lwork bwork info',
  zgees: 'jobvs sort select n a lda sdim w vs ldvs work lwork rwork bwork info',
};
const CHARACTER_ARGUMENT = /^(trans|job|uplo|side|diag|direct|storev|balanc|sense|sort)/;
const MOST_ARGUMENTS = 23;

interface Binding {
  readonly invoke: (...args: unknown[]) => unknown;
  /** Without `info`. */
  readonly count: number;
  /** A call's arguments as they are passed. gfortran adds each string's length, by value, after the others. */
  readonly passed: unknown[];
}

/** A loaded BLAS and LAPACK with 32-bit integers. */
export class Library {
  readonly description: string;
  /** Held so that the library stays loaded. */
  private readonly handle: LibraryHandle;
  private readonly bindings = new Map<string, Binding>();
  /** A word for each argument that is a number or a letter. koffi takes an address much sooner than a typed array. */
  private readonly slots = new Int32Array(new ArrayBuffer(4 * MOST_ARGUMENTS));
  private readonly letters = new Uint8Array(this.slots.buffer);
  private readonly addresses: readonly bigint[];
  private readonly ddot: (...args: unknown[]) => number;
  private readonly addressOf: (array: ArrayBufferView) => bigint;
  private recording?: Call[];

  constructor(path: string) {
    // Loaded late, so that the embedded backend works where koffi has no build.
    const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
    if (koffi.config().sync_stack_size !== STACK_BYTES) koffi.config({ sync_stack_size: STACK_BYTES });
    // The pool is the parallelism. OpenBLAS reads this as it loads, and would otherwise start a thread for each core.
    process.env.OPENBLAS_NUM_THREADS = '1';
    this.handle = koffi.load(path);
    this.addressOf = koffi.address;
    this.addresses = Array.from(this.slots, (_, at) => koffi.address(this.slots.subarray(at)));
    this.optional('void openblas_set_num_threads(int)')?.(1);
    this.description = String(this.optional('const char *openblas_get_config()')?.() ?? path).trim();
    if (this.hasWideIntegers()) throw new Error('it takes 64-bit integers; 32-bit ones are needed');
    this.ddot = this.handle.func('ddot_', 'double', Array<string>(5).fill('void *'));
    for (const [names, signature] of Object.entries(SIGNATURES)) {
      const parameters = signature.split(' ');
      const lengths = parameters.filter((parameter) => CHARACTER_ARGUMENT.test(parameter)).map(() => 1);
      const types = [...parameters.map(() => 'void *'), ...lengths.map(() => 'size_t')];
      const hasInfo = parameters.at(-1) === 'info';
      for (const name of names.split(' ')) {
        const invoke = this.handle.func(`${name}_`, 'void', types);
        const passed = [...this.addresses.slice(0, parameters.length), ...lengths];
        this.bindings.set(name, { invoke, passed, count: parameters.length - Number(hasInfo) });
      }
    }
  }

  /** Calls a routine with all its arguments but `info`, and returns that. */
  call(name: string, ...args: Argument[]): number {
    const binding = this.bindings.get(name);
    if (binding?.count !== args.length) throw new Error(`${name} is not bound for ${args.length} arguments`);
    if (this.recording) {
      this.recording.push([name, ...args]);
      return 0;
    }
    const { invoke, passed, count } = binding;
    for (let at = 0; at < count; at++) passed[at] = this.reference(args[at], at);
    this.slots[count] = 0;
    try {
      foreignCall(() => invoke(...passed));
    } finally {
      // Or the arrays would be kept alive.
      passed.fill(undefined, 0, count);
    }
    const info = this.slots[count];
    if (info < 0) throw new Error(`${name} refused its argument ${-info}`);
    return info;
  }

  /** The calls that `work` would make. So it must not depend on what they compute, or give back memory that they use. */
  record(work: () => void): Call[] {
    const calls: Call[] = [];
    this.recording = calls;
    try {
      work();
    } finally {
      this.recording = undefined;
    }
    return calls;
  }

  /** The same call for another thread, with addresses for arrays. It is valid while `call` is held. */
  byAddress([name, ...args]: Call): Call {
    return [name, ...args.map((argument) => (typeof argument === 'object' ? this.addressOf(argument) : argument))];
  }

  dot(x: Float64Array, y: Float64Array): number {
    const step = this.reference(1, 1);
    return foreignCall(() => this.ddot(this.reference(x.length, 0), x, step, y, step));
  }

  /** `ilaver` only writes its three integers, so it is safe at either width, and shows which it is. */
  private hasWideIntegers(): boolean {
    const version = [0, 1, 2].map(() => Int32Array.of(-1, -1));
    this.handle.func('void ilaver_(void *, void *, void *)')(...version);
    return version[0][1] !== -1;
  }

  private reference(argument: Argument, at: number): ArrayBufferView | bigint {
    if (typeof argument === 'string') {
      this.letters[4 * at] = argument.charCodeAt(0);
      return this.addresses[at];
    }
    if (typeof argument !== 'number') return argument;
    if ((argument | 0) !== argument) throw new RangeError(`${argument} does not fit a LAPACK integer`);
    this.slots[at] = argument;
    return this.addresses[at];
  }

  private optional(prototype: string): ((...args: unknown[]) => unknown) | undefined {
    try {
      return this.handle.func(prototype);
    } catch {
      return undefined;
    }
  }
}
