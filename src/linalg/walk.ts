import { type NdArray, type Shape, showPlace, sizeOf, zeros } from '../array/nd-array.js';
import { algebraError, LinalgError, STATES } from '../errors.js';
import type { LinalgContext, StackOptions, Step } from './stack.js';

const PROGRESS_REPORTS = 100;

/** A stack's work, in whatever arithmetic. */
export interface Walk {
  readonly batch: Shape;
  readonly operands: readonly {
    /** Moves to the item for position `at`. Returns false if it is not finite. */
    select(batch: Shape, at: number): boolean;
    nonFiniteError(): LinalgError;
  }[];
  readonly step: Step;
  /** The argument that a failure is laid to; `a` by default. */
  readonly blamed?: string;
  /** How many matrices from `at` on it has dealt with by other means. `step` takes the next, if none. */
  advance?(at: number): number;
  /** Keeps the outputs that `step` left, or NaNs. */
  finish(at: number, failed: boolean): void;
}

function attempt(step: Step): string | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof LinalgError && error.reason === 'algebra') return error.message;
    throw error;
  }
}

/** Takes each matrix in turn. Throws at the first that fails, or with `on_error=nan` returns each one's state. */
export function walkStack(walk: Walk, options: StackOptions, context: LinalgContext): NdArray<'int32'> | undefined {
  const { batch, operands, blamed } = walk;
  const count = sizeOf(batch);
  const state = options.on_error === 'nan' ? zeros('int32', batch) : undefined;
  const visit = (at: number): number => {
    const spoiled = operands.find((operand) => !operand.select(batch, at));
    const failure = spoiled ? undefined : attempt(walk.step);
    if (spoiled || failure) {
      if (!state)
        throw (
          spoiled?.nonFiniteError() ??
          algebraError(batch.length > 0 || blamed ? `${showPlace(blamed ?? 'a', batch, at)}: ${failure}` : `${failure}`)
        );
      state.data[at] = STATES[spoiled ? 'LINALG_VALUE_ERROR' : 'LINALG_ERROR'].code;
    }
    walk.finish(at, Boolean(spoiled || failure));
    return 1;
  };
  for (let at = 0, reported = 0; at < count; at += walk.advance?.(at) || visit(at)) {
    if ((at - reported) * PROGRESS_REPORTS < count) continue;
    context.onProgress?.(at / count);
    reported = at;
  }
  return state;
}
