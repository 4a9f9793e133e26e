import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../files/package-files.js';

export interface Asset {
  route: string;
  type: string;
  body: string;
}

const FILES = [
  { route: '/', name: 'index.html', type: 'text/html' },
  { route: '/page.js', name: 'page.js', type: 'text/javascript' },
  { route: '/style.css', name: 'style.css', type: 'text/css' },
  { route: '/logo.svg', name: 'logo.svg', type: 'image/svg+xml' },
];

/** The built page. It is read whole at the start, so that no request ever becomes a file name. */
export function loadAssets(): Promise<Asset[]> {
  return Promise.all(
    FILES.map(async ({ route, name, type }) => {
      const body = await readFile(join(PACKAGE_ROOT, 'dist', 'review', 'public', name), 'utf8');
      return { route, type: `${type}; charset=utf-8`, body };
    }),
  );
}
