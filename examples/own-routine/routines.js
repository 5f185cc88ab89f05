// NUMSERVE_ROUTINES=examples/own-routine/routines.js npm start
import { declareRoutine, mask, ndArray, realArgument, reduction } from 'numserve/extend';
import { stats } from 'numserve/numeric';

const ZERO = ndArray('float64', [], Float64Array.of(0));

export default [
  declareRoutine({
    name: 'rms',
    summary: 'Root mean square',
    arguments: { x: realArgument('The values.'), mask, ...reduction },
    outputs: { result: 'The root mean square of each slice.' },
    example: { x: [1, 7] },
    run({ x, ...options }) {
      // The second moment about 0 is the mean square.
      const squares = stats.moment(x, { ...options, order: 2, center: ZERO });
      return { result: { ...squares, data: squares.data.map(Math.sqrt) } };
    },
  }),
];
