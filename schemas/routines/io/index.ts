import { z } from 'zod';
import { cast } from '../../../src/array/cast.js';
import { BINARY_DTYPES, isQuad, kindOf, type RealDType } from '../../../src/array/dtype.js';
import { type NdArray, sizeOf } from '../../../src/array/nd-array.js';
import { transpose } from '../../../src/array/permute.js';
import { valueError } from '../../../src/errors.js';
import { toNum, toNumFromStream } from '../../../src/formats/number-text/to-num.js';
import { type ArrayRules, arrayArgument } from '../../arguments.js';
import { declareRoutine, type Routine } from '../../routine.js';

/** What reading one number, and converting one, cost in the time of a floating-point operation. */
const READ_FLOPS = 200;
const CONVERT_FLOPS = 20;
const QUAD_READ_COST = 50;
const QUAD_CONVERT_COST = 10;

const TEXT_RULES: ArrayRules = { kinds: ['string'], quoted: 'text', wholeText: true };
const dtype = z
  .enum(
    BINARY_DTYPES.filter((type) => kindOf(type) === 'float' || kindOf(type) === 'integer') as (
      | RealDType
      | 'float128'
    )[],
  )
  .default('float64')
  .describe('The type to round to.');
const SPELLINGS =
  'A number may have a sign, `5.` or `.5`, and an exponent after `e`, `d`, `q` or a bare sign (`1.0-100`); or it is `inf`, `infinity` or `nan`. It is rounded correctly, once, to `dtype`. For an integer type it must be whole and in range.';

const toNumRoutine = declareRoutine({
  family: 'io',
  name: 'to_num',
  summary: 'Read each string as a number',
  description: SPELLINGS,
  arguments: { text: arrayArgument<NdArray<'string'>>('A string, or an array of strings.', TEXT_RULES), dtype },
  outputs: { result: 'The numbers, shaped like `text`.' },
  example: { text: ['1d2', ' .5 ', '1.0-100'] },
  plan: ({ text: { shape }, dtype }) => ({
    outputs: { result: { dtype, shape } },
    flops: READ_FLOPS * sizeOf(shape) * (isQuad(dtype) ? QUAD_READ_COST : 1),
  }),
  quadCost: 1,
  run: (args) => ({ result: toNum(args.text, args) }),
});

const toNumFromStreamRoutine = declareRoutine({
  family: 'io',
  name: 'to_num_from_stream',
  summary: 'Read all the numbers in one string',
  description: `The numbers stand between blanks, line ends, commas or semicolons. ${SPELLINGS}`,
  arguments: {
    text: arrayArgument<NdArray<'string'>>('One string. A `text/plain` body is that string.', {
      ...TEXT_RULES,
      maxRank: 1,
    }),
    dtype,
  },
  outputs: { result: 'The numbers, as a vector.' },
  example: { text: '1d2, .5; -3q0' },
  quadCost: 1,
  plan({ text, dtype }) {
    if (sizeOf(text.shape) !== 1) throw valueError(`found ${sizeOf(text.shape)} strings; it must be one`, 'text');
    return { outputs: { result: { dtype, shape: [1] } }, flops: READ_FLOPS, provisional: true };
  },
  run: (args) => ({ result: toNumFromStream(args.text.data[0], args) }),
});

const convertRoutine = declareRoutine({
  family: 'io',
  name: 'convert',
  summary: 'Convert between formats and element types',
  description:
    '`result = x`, read from any format and written in the one that `format` names: `loadtxt`, `savetxt`, `load_npy` and `save_npy` in one. Floats are rounded once. Any other value that `to_dtype` cannot hold is an error.',
  arguments: {
    x: arrayArgument('The array.'),
    to_dtype: z.enum(BINARY_DTYPES).optional().describe("The result's element type. By default, `x`'s."),
    transpose: z.boolean().default(false).describe('Reverse the dimensions.'),
  },
  outputs: { result: 'The array.' },
  example: {
    x: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    to_dtype: 'int16',
    transpose: true,
  },
  quadCost: 1,
  plan({ x, to_dtype, transpose }) {
    if (to_dtype && x.dtype === 'string')
      throw valueError('x holds strings; read them as numbers with io/to_num', 'to_dtype');
    const result = { dtype: to_dtype ?? x.dtype, shape: transpose ? x.shape.toReversed() : x.shape };
    const cost = isQuad(x.dtype) || isQuad(result.dtype) ? QUAD_CONVERT_COST : 1;
    return { outputs: { result }, flops: cost * CONVERT_FLOPS * sizeOf(x.shape) };
  },
  labels: ({ x, transpose }, columns) =>
    x.shape.length === 2 ? { result: transpose ? [columns, undefined] : [undefined, columns] } : {},
  run(args) {
    const converted = args.to_dtype && args.x.dtype !== 'string' ? cast(args.x, args.to_dtype, 'x') : args.x;
    return { result: args.transpose ? transpose(converted) : converted };
  },
});

export const ioRoutines: Routine[] = [toNumRoutine, toNumFromStreamRoutine, convertRoutine];
