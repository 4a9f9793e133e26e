// Makes edited copies of your own videos, and counts how many of them vidtwin finds. The videos are only read.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { hasVideoExtension } from '../dist/files/extensions.js';
import { hashFiles, scan, search } from '../dist/index.js';
import { printable } from '../dist/util/terminal.js';
import { ffmpeg } from '../fixtures/ffmpeg.js';
import { seededRandom } from '../fixtures/random.js';
import { editArguments, EDITS } from './edits.js';
import { inScratchFolder } from './measure.js';

/** The videos in `folder` must all be different ones. Each gets every edit. */
export async function accuracy(folder, seed = '1') {
  if (folder === undefined) throw new Error('usage: npm run bench -- accuracy <folder of clips> [seed]');
  const names = readdirSync(folder).filter(hasVideoExtension).sort();
  await inScratchFolder(async (scratch) => {
    const options = { cache: join(scratch, 'cache.sqlite'), decisions: false };
    const files = new Map();
    for (const [source, hash] of await hashFiles(
      names.map((name) => resolve(folder, name)),
      options,
    )) {
      if (hash instanceof Error) console.error(printable(`Left out: ${hash.message}`));
      else await addCopies(files, source, hash.durationSeconds, scratch, seed);
    }
    if (files.size === 0) throw new Error(`${folder} holds no video that can be read`);
    const paths = [...files.keys()];
    const { groups, versions } = await scan(paths, options);
    const hashes = [...(await hashFiles(paths, options)).values()].filter((hash) => !(hash instanceof Error));
    printTable(files, [pairsIn(groups, versions), pairsIn(search(hashes), [])]);
  });
}

async function addCopies(files, source, durationSeconds, scratch, seed) {
  console.error(printable(`Editing ${source}`));
  files.set(source, { source });
  for (const [tier, edits] of Object.entries(EDITS)) {
    for (const [name, edit] of Object.entries(edits)) {
      const target = join(scratch, `${files.size}.mp4`);
      const { between } = seededRandom(`${seed} ${files.size}`);
      await ffmpeg(editArguments(source, target, edit(durationSeconds, between))).then(
        () => files.set(target, { source, tier, name }),
        () => console.error(`  ffmpeg could not make the copy "${name}"`),
      );
    }
  }
}

/** Every two paths that are reported together. A version of one file is a version of its whole group. */
function pairsIn(groups, versions) {
  const sets = groups.map(({ files }) => files.map(({ path }) => path));
  const groupOf = ({ path }) => sets.find((set) => set.includes(path)) ?? [path];
  const across = (some, others) =>
    some.flatMap((a) => others.filter((b) => a !== b).map((b) => [a, b].sort().join('\0')));
  return new Set([
    ...sets.flatMap((set) => across(set, set)),
    ...versions.flatMap(({ a, b }) => across(groupOf(a), groupOf(b))),
  ]);
}

function printTable(files, results) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  const tally = (test) => {
    const copies = [...files].filter(([, file]) => test(file));
    const isFound = (pairs, [path, { source }]) => pairs.has([path, source].sort().join('\0'));
    return results.map((pairs) => `${copies.filter((copy) => isFound(pairs, copy)).length}/${copies.length}`);
  };
  row('Edit', '`scan`', '`search()`');
  row('---', '---', '---');
  for (const [tier, edits] of Object.entries(EDITS)) {
    row(`**${tier}**`, ...tally((file) => file.tier === tier));
    for (const name of Object.keys(edits)) row(name, ...tally((file) => file.name === name));
  }
  const isFalse = (pair) => new Set(pair.split('\0').map((path) => files.get(path).source)).size > 1;
  row('False pairs', ...results.map((pairs) => [...pairs].filter(isFalse).length));
}
