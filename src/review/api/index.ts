export * from './actions.js';
export * from './files.js';
export * from './lists.js';
