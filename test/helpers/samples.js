import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fsPath } from '../../dist/files/raw-path.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from './folders.js';

const source = scratchFolder();
const made = new Map();

/** The path of a tiny video, made once for each test file. `a` and `b` are different videos; `a-small` is a copy of `a`. */
export function sample(name) {
  const path = join(source, `${name}.mp4`);
  const [seed, edit] = name.split('-');
  const filter = { small: 'scale=160:-2', mirrored: 'hflip,scale=256:-2' }[edit];
  const make = async () =>
    edit ? makeCopy(await sample(seed), path, { filter }) : makeVideo(path, { seed, seconds: 4 });
  if (!made.has(name)) made.set(name, make());
  return made.get(name);
}

/** Fills a folder from `{ path: content }`, where the content is a sample's name or a Buffer. */
export async function folderWith(files, folder = scratchFolder()) {
  await Promise.all(
    Object.values(files)
      .filter((content) => typeof content === 'string')
      .map(sample),
  );
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(fsPath(dirname(path)), { recursive: true });
    if (typeof content === 'string') copyFileSync(await sample(content), fsPath(path));
    else writeFileSync(fsPath(path), content);
  }
  return folder;
}

/** A report's groups as lists of paths below `folder`. */
export function groupNames({ groups }, folder) {
  return groups.map(({ files }) => files.map(({ path }) => relative(folder, path)));
}

/** A report's skipped files as `{ path below folder: code }`. */
export function skipCodes({ skipped }, folder) {
  return Object.fromEntries(skipped.map(({ path, code }) => [relative(folder, path), code]));
}

/** Options that keep a library scan away from the real user's cache and decisions. They collect its `warnings`. */
export function isolated(options = {}) {
  const warnings = [];
  const cache = join(scratchFolder(), 'cache.sqlite');
  return { cache, decisions: false, warnings, onWarning: (message) => warnings.push(message), ...options };
}
