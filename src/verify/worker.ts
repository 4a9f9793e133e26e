/** The tasks of the inspector's Piscina pool. They only compute: processes are started and stopped on the main thread. */

export { locate } from './locate/locate.js';
export { measurePictures } from './picture/octaves.js';
