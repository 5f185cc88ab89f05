export { PROBLEM_TYPE } from './problems/problem.js';
