// Quadruple precision by integer arithmetic. `src/quad/arithmetic` is its face to the rest of the library.
export { addProducts, addValues, total } from './accumulator';
export { add, divide, multiply, squareRoot } from './arithmetic';
export { pack, unpack } from './binary128';
export { joinRow, measureLine, sliceLine } from './slices';
export { addMultiple, addTo, copy, divideBy, dot, largest, multiplyBy, rotate, runningSums, swap } from './vectors';
