/** The quadruple form of each routine that has one, under the name and with the arguments of its double form. */
export * as linalg from './linalg/index.js';
export * as sorting from './sorting/sorts.js';
export * as stats from './stats/index.js';
