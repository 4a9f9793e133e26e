import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after } from 'node:test';
import { hashVideo } from '../../dist/index.js';
import { createLocalInspector } from '../../dist/verify/local-inspector.js';
import { scratchFolder } from '../helpers/folders.js';

const folder = scratchFolder();
const hashes = new Map();
const inspector = await createLocalInspector();
after(() => inspector.close());

export const at = (name) => join(folder, name);

export function hashOf(path) {
  if (!hashes.has(path)) hashes.set(path, hashVideo(path));
  return hashes.get(path);
}

export async function inspect(a, b, depth = 'verify') {
  return inspector.inspect(await hashOf(a), await hashOf(b), depth);
}

export const kindsOf = ({ additions }) => [...new Set(additions.map(({ kind }) => kind))];

/** Insists on the verdict, and on the kinds that each file adds. Picture is left out unless `withPicture` is set. */
export function assertAdds(inspection, verdict, aKinds, bKinds, { withPicture = false } = {}) {
  const shown = (side) => (side ? kindsOf(side).filter((kind) => withPicture || kind !== 'picture') : undefined);
  assert.deepEqual(
    [inspection.verdict, shown(inspection.a), shown(inspection.b)],
    [verdict, aKinds, bKinds],
    JSON.stringify(inspection),
  );
}

/** `expected` has `[start in a, end in a, start in b]` for each segment. */
export function assertSegments({ match: { segments } }, expected, slack = 0.6) {
  const found = segments.map(({ a, b }) => [a.startSeconds, a.endSeconds, b.startSeconds]);
  const isNear =
    found.length === expected.length && found.flat().every((value, i) => Math.abs(value - expected.flat()[i]) <= slack);
  assert.ok(isNear, `${JSON.stringify(found)} is not ${JSON.stringify(expected)}`);
}
