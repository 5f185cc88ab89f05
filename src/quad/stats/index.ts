export { corr, cov } from './covariance.js';
export { cumsum, geometricMean, mean, moment, standardDeviation, sum, variance } from './moments.js';
export { pca } from './pca.js';
export { describe, median, mode, quantile } from './ranked.js';
export { regress } from './regress.js';
