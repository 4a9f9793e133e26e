// Reports and plans for the tests of planning.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { planCleanup } from '../../dist/cleanup/index.js';
import { scratchFolder } from '../helpers/folders.js';
import { newQuarantine } from './trees.js';

export const OPTIONS = { cache: join(scratchFolder(), 'cache.sqlite'), decisions: false };

/** As a script would write it: no times, content ids or settings. */
export const listing = (...groups) => ({
  version: 1,
  groups: groups.map((paths) => ({ files: paths.map((path) => ({ path, bytes: fs.statSync(path).size })) })),
});

export const plan = (report, options) => planCleanup(report, { ...OPTIONS, quarantine: newQuarantine(), ...options });

/** The plan in a line a file, for comparing. A file that only its additions hold back shows their kinds. */
export function outline({ groups }) {
  const remarks = (label, list) =>
    list.map(({ path, reason, kinds }) => `${label} ${basename(path)}: ${kinds ? `[${kinds.toSorted()}]` : reason}`);
  return groups
    .flatMap(({ keeper, moves, stays, problems }) => [
      `keep ${basename(keeper)}`,
      ...moves
        .map(
          (move) =>
            `move ${basename(move.file.path)}${move.keeper.path === keeper ? '' : ` for ${basename(move.keeper.path)}`}`,
        )
        .sort(),
      ...remarks('stay', stays),
      ...remarks('problem', problems),
    ])
    .join('\n');
}

export const reasonsOf = ({ groups }) =>
  groups.flatMap(({ problems }) => problems.map(({ reason }) => reason)).join('\n');
