import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Content {
  type: string;
  body: Buffer | string;
}

const FOLDER = fileURLToPath(new URL('../public', import.meta.url));
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The built page, by URL path. It is read whole at the start, so that no request ever becomes a file name. */
export async function loadAssets(): Promise<Map<string, Content>> {
  const assets = new Map<string, Content>();
  for (const name of await readdir(FOLDER, { recursive: true })) {
    const type = TYPES[extname(name)];
    const route = name === 'index.html' ? '' : name.replaceAll(sep, '/');
    if (type) assets.set(route, { type, body: await readFile(join(FOLDER, name)) });
  }
  return assets;
}
