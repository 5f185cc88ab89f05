// The loops that the statistics share. Arrays are byte addresses, and each has a little room past its end.

export { gather, keepBetween, RESULTS, sumSquares } from './blocks';
export { addRange, deviate } from './deviations';
export { allFitDoubles, findTails, widenSmall } from './integers';
export { addModuli, addPowers } from './norms';
export { raise, raiseComplex } from './powers';
export { addFactors } from './products';
export { addRunning } from './running';
export { shiftRows } from './shift';
export { addSquares, clearSquares, joinSquares, settleSquares, takePivots } from './squares';
export { dropNaNFlags, transpose, widen } from './staging';
export { addSums, addTails, clearSums, divideSums, joinSums } from './sums';
