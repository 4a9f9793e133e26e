import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of vidtwin's own package.json. */
export const PACKAGE_ROOT = dirname(fileURLToPath(new URL('../../package.json', import.meta.url)));

/** The binaries that `npm pack` adds. A fresh checkout has none. */
export const PREBUILDS = join(PACKAGE_ROOT, 'prebuilds');

/** Where the package holds this binary for this platform, if it does. */
export function prebuiltFile(name: string): string {
  return join(PREBUILDS, `${process.platform}-${process.arch}`, name);
}
