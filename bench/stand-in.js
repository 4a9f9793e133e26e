// Scans of empty stand-in files, which are cached with made-up hashes.
import assert from 'node:assert/strict';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compareHashes, scan } from '../dist/index.js';
import { withCache } from '../dist/store/cache/cache.js';
import { stateOf } from '../dist/files/file-state.js';
import { hashSettings } from '../dist/fingerprint/options.js';

const FILES_PER_FOLDER = 100;

export async function addToLibrary(folder, hashes, firstNumber) {
  const settings = hashSettings({});
  await withCache({ cache: join(folder, 'cache.sqlite') }, assert.fail, async (cache) => {
    for (const [i, hash] of hashes.entries()) {
      const number = firstNumber + i;
      const path = join(
        folder,
        'videos',
        `folder ${Math.floor(number / FILES_PER_FOLDER)}`,
        `holiday video ${number}.mp4`,
      );
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, '');
      const file = { path, state: stateOf(statSync(path, { bigint: true })) };
      cache.write(({ files, results }) => results.save(files.add(file, hash.contentId), settings, hash));
      if (i % 1000 === 0) cache.commit();
    }
  });
}

/** Stands in for the closer look, and takes the hashes at their word. */
export function standInInspector() {
  const inspector = {
    looks: 0,
    async inspect(a, b) {
      inspector.looks++;
      const { matches, ...match } = compareHashes(a, b);
      const side = { additions: [], details: { audioLanguages: [], subtitleLanguages: [], chapters: 0 } };
      return matches
        ? { verdict: 'copy', verified: false, match, a: side, b: side, lead: 0 }
        : { verdict: 'different', verified: false, reason: 'the hashes differ' };
    },
    async close() {},
  };
  return inspector;
}

/** Scans the library and caches its looks. Gives their number. */
export async function scanWithStandIn(folder) {
  const inspector = standInInspector();
  await scan([join(folder, 'videos')], { cache: join(folder, 'cache.sqlite'), decisions: false, inspector });
  return inspector.looks;
}
