// The loops that the statistics share. Arrays are byte addresses, and each has a little room past its end.

export { dropNaN, gather, gatherSelected, keepBetween, RESULTS, sumSquares } from './blocks';
export { addRange, deviate } from './deviations';
export { allFitDoubles, findTails } from './integers';
export { addModuli, addPowers } from './norms';
export { raise, raiseComplex } from './powers';
export { addFactors } from './products';
export { shiftRows } from './shift';
export { addSquares, clearSquares, joinSquares } from './squares';
export { dropNaNFlags, transpose, widen } from './staging';
export { addSums, addTails, clearSums, divideSums, joinSums } from './sums';
