/** The states of the Fortran library's `linalg_state`. */
export const STATES = {
  LINALG_VALUE_ERROR: { code: -1, title: 'Value Error' },
  LINALG_ERROR: { code: -2, title: 'Algebra Error' },
  LINALG_INTERNAL_ERROR: { code: -3, title: 'Internal Error' },
} as const;

export type State = keyof typeof STATES;

/** Why a call failed: a bad `value`, past a `limit`, an `unsupported` format, or a matrix that has no answer. */
export type Reason = 'value' | 'limit' | 'unsupported' | 'algebra';

/** A fault and its place, such as `x[2][0]` (counted from 0, as in JSON) or `line 3, column 2`. */
export interface Issue {
  readonly path: string;
  readonly message: string;
}

/** The one exception that the library throws on purpose. Its message is written for the caller. */
export class LinalgError extends Error {
  override readonly name = 'LinalgError';
  readonly state: State;

  constructor(
    readonly reason: Reason,
    message: string,
    readonly issues: readonly Issue[] = [],
  ) {
    super(message);
    this.state = reason === 'algebra' ? 'LINALG_ERROR' : 'LINALG_VALUE_ERROR';
  }
}

/** With a `path`, the message becomes `path: message`, and is also the error's one issue. */
export function valueError(message: string, path?: string): LinalgError {
  return path === undefined
    ? new LinalgError('value', message)
    : new LinalgError('value', `${path}: ${message}`, [{ path, message }]);
}

export function algebraError(message: string): LinalgError {
  return new LinalgError('algebra', message);
}

export function limitError(message: string): LinalgError {
  return new LinalgError('limit', message);
}

/** For what would take `bytes` of a JavaScript heap that can spare only `room`. */
export function heapError(what: string, bytes: number, room: number): LinalgError {
  const sizes = `about ${Math.ceil(bytes)} bytes of a worker's heap, which can spare ${Math.floor(room)}`;
  return limitError(`${what} would take ${sizes} (NUMSERVE_WORKER_HEAP_BYTES)`);
}

export function unsupportedError(message: string): LinalgError {
  return new LinalgError('unsupported', message);
}

const QUOTED_LENGTH = 40;

/** The caller's text, cut short and escaped, for use in a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}...` : text);
}
