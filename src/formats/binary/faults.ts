// The parts of a reader throw these without knowing whose file they read; `blaming` words them for the caller.
import { type Context, createContext, Script } from 'node:vm';
import { LinalgError, valueError } from '../../errors.js';
import type { Variable } from '../format.js';

/** The bytes break the format's specification. */
export class Damage extends Error {}

/** The file is sound, but uses this feature. */
export class Unread extends Error {}

/** Runs a reader's work on one file, and turns its faults into errors that name the format. */
export type Blame = <T>(work: () => T) => T;

export function blaming(format: string, name: string): Blame {
  return (work) => {
    try {
      return work();
    } catch (error) {
      if (error instanceof Damage) throw valueError(`the ${format} file is cut off or damaged: ${error.message}`, name);
      if (error instanceof Unread) throw valueError(`the ${format} file has ${error.message}, which is not read`, name);
      throw error;
    }
  };
}

/** A variable that can be named, only to be told what it is. */
export function unreadVariable(feature: string, blame: Blame): Variable {
  const refuse = (): never => {
    throw new Unread(feature);
  };
  return { auxiliary: true, read: () => blame(refuse) };
}

const LEAST_MS = 3000;
/** Many times slower than the slowest decoder. */
const BYTES_PER_MS = 2000;
const CALL = new Script('work()');
let context: Context | undefined;

/**
 * Runs work that hands `bytes` of data to a library which trusts its input. Whatever the library throws is damage,
 * and so is a loop that outlasts any sound file of that size. Work that is stopped runs no `finally`, so it must not
 * open a scope of scratch memory.
 */
export function contained<T>(bytes: number, work: () => T): T {
  context ??= createContext();
  context.work = work;
  try {
    return CALL.runInContext(context, { timeout: LEAST_MS + Math.ceil(bytes / BYTES_PER_MS), displayErrors: false });
  } catch (error) {
    if (error instanceof LinalgError || error instanceof Damage || error instanceof Unread) throw error;
    const stopped = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw new Damage(stopped ? 'decoding it does not come to an end' : 'its data cannot be decoded');
  } finally {
    context.work = undefined;
  }
}
