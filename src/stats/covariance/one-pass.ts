import type { NumericArray } from '../../array/nd-array.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { type Matrix, matrixOver, newMatrix, setDiagonal } from '../../linalg/backend/matrix.js';
import { blockRowsFor, rowKernel, sumOverBlocks } from './row-blocks.js';

/** Their mean is a tenth of a standard deviation or so from the true one. */
const SAMPLE_ROWS = 128;
/** With fewer, the sample is most of a pass. */
const LEAST_ROWS = 4 * SAMPLE_ROWS;
/** The correction may take this share of a sum of squares, which costs less than half a bit. */
const MOST_EXCESS = 1 / 4;
/** Between this and its inverse, the product of two sums of squares is in range. */
const LEAST_SQUARES = 1e-140;

type Reals = Exclude<NumericArray['data'], BigInt64Array | BigUint64Array>;

/** The mean of rows spread over the table, taken about the first, so that a constant variable gives itself. */
function samplePivots(data: Reals, rows: number, pivots: Float64Array): void {
  const width = pivots.length;
  pivots.fill(0);
  for (let taken = 0; taken < SAMPLE_ROWS; taken++) {
    // Steps of the golden ratio fall in with no period that the data may have.
    const start = Math.floor(((taken * 0.6180339887498949) % 1) * rows) * width;
    for (let j = 0; j < width; j++) pivots[j] += data[start + j] - data[j];
  }
  for (let j = 0; j < width; j++) pivots[j] = data[j] + pivots[j] / SAMPLE_ROWS;
}

/**
 * The upper triangle of sum (x_i - mean_i)(x_j - mean_j), reading a long real table once. It is
 * sum d_i d_j - sum d_i sum d_j / n for deviations d from any point, here a sample's mean. Undefined if that
 * subtraction would cost accuracy, or the data need scaling or are not finite.
 */
export function onePassProducts({ data, shape, dtype }: NumericArray, backend: Backend): Matrix | undefined {
  const [rows, width] = shape;
  if (rows < LEAST_ROWS || dtype.startsWith('complex')) return undefined;
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) return undefined;
  const blockRows = blockRowsFor(rows, width);
  const { exports, buffer, base } = rowKernel.reserve(8 * (blockRows + 2) * width);
  const room = new Float64Array(buffer, base, blockRows * width);
  const [pivots, sums] = [0, 1].map((row) => new Float64Array(buffer, base + 8 * (blockRows + row) * width, width));
  samplePivots(data, rows, pivots);
  if (!pivots.every(Number.isFinite)) return undefined;
  sums.fill(0);
  const products = newMatrix(width, width, 1);
  setDiagonal(products, 0);
  sumOverBlocks(rows, blockRows, [products.data, sums], (first, count) => {
    room.set(data.subarray(first * width, (first + count) * width));
    exports.shiftRows(base, count, width, pivots.byteOffset, sums.byteOffset);
    backend.addGram(matrixOver(room, width, count, 1), 'none', products);
  });
  for (let j = 0; j < width; j++) {
    const squares = products.data[j * (width + 1)];
    const isSound =
      squares > LEAST_SQUARES && squares < 1 / LEAST_SQUARES && sums[j] ** 2 / rows < MOST_EXCESS * squares;
    // Beside a pivot this large, no deviation is small enough for its square to vanish.
    const isConstant = squares === 0 && Math.abs(pivots[j]) > LEAST_SQUARES;
    if (!isSound && !isConstant) return undefined;
  }
  const means = sums.map((sum) => sum / rows);
  backend.multiply(-1, matrixOver(sums, width, 1, 1), 'none', matrixOver(means, 1, width, 1), 'none', true, products);
  return products;
}
