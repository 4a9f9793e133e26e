export { scan } from '../scan/scan.js';
