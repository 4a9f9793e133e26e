import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** The folder of vidtwin's own package.json. This code lies two folders down, in the bundle too. */
export const PACKAGE_ROOT = dirname(fileURLToPath(new URL('../../package.json', import.meta.url)));

/** The binaries that `npm pack` adds. A fresh checkout has none. */
export const PREBUILDS = join(PACKAGE_ROOT, 'prebuilds');

/** Where the package holds this binary for this platform, if it does. */
export function prebuiltFile(name: string): string {
  return join(PREBUILDS, `${process.platform}-${process.arch}`, name);
}

/** The bundled tasks of the pool that serves a folder of `src/`. */
export function workerFile(folder: 'hashing' | 'search' | 'verify'): string {
  return pathToFileURL(join(PACKAGE_ROOT, 'dist', 'bundle', `${folder}-worker.js`)).href;
}
