export { select } from './select.js';
export { sort } from './sort.js';
export { sortIndex } from './sort-index.js';
export { sortRows } from './sort-rows.js';
