export { corr, cov } from './covariance/covariance.js';
export { cumsum } from './cumsum.js';
export { describe } from './describe.js';
export { geometricMean } from './geometric-mean.js';
export { mean, sum } from './mean.js';
export { mode } from './mode.js';
export { moment } from './moment.js';
export { median, quantile } from './quantile.js';
export { standardDeviation, variance } from './variance.js';
