/**
 * All that a routine of one's own needs, as `numserve/extend`. A module's default export is a list of them.
 *
 * @example
 * export default [
 *   declareRoutine({
 *     name: 'count',
 *     summary: 'The number of elements',
 *     arguments: { x: numericArgument('The values.') },
 *     outputs: { result: 'Their number.' },
 *     run: ({ x }) => ({ result: sizeOf(x.shape) }),
 *   }),
 * ];
 */
export { z } from 'zod';
export { type ArrayInfo, type NdArray, type NumericArray, ndArray, sizeOf } from '../src/array/nd-array.js';
export { algebraError, valueError } from '../src/errors.js';
export { arrayArgument, axisArguments, numericArgument, realArgument } from './arguments.js';
export { declareOwnRoutine as declareRoutine, type OwnDeclaration } from './own-routines/declare.js';
export type { Context, Plan, Routine } from './routine.js';
export { mask, planReduction, reduction } from './routines/stats/shared.js';
