export { det } from './det.js';
export { cholesky, eig, eigh, qr, svd, svdvals } from './factorisations.js';
export { constrainedLstsq, lstsq, weightedLstsq } from './least-squares.js';
export { mnorm, norm } from './norms.js';
export { pinv } from './pinv.js';
export { matmul, outerProduct } from './products.js';
export { inv, solve, solveChol } from './solvers.js';
