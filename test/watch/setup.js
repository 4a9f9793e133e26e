import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { watch } from '../../dist/index.js';
import { isolated } from '../helpers/samples.js';

/** Far above what any event takes on a busy machine. */
const PATIENCE_MS = 240_000;

/** Leaves the verdict to the hashes, which saves most of the time of a test that is not about verdicts. */
const NO_LOOKS = { inspect: async () => ({ verdict: 'unknown', verified: false, reason: 'not looked at' }) };

/**
 * A watch that has made its first scan, and lasts for one test. `next()` gives the next event, and `told()` the same in
 * a few words, with paths from `top`: "arrived b.mp4 = a.mp4".
 */
export async function watching(t, top, paths = [top], given = {}) {
  const stop = new AbortController();
  const options = isolated({ settleSeconds: 0.3, signal: stop.signal, inspector: NO_LOOKS, ...given });
  const timer = setTimeout(() => stop.abort(), PATIENCE_MS);
  const events = watch(paths, options);
  t.after(() => (clearTimeout(timer), stop.abort(), events.return()));
  const next = async () => (await events.next()).value;
  const { type, report } = await next();
  assert.equal(type, 'scanned');
  const told = async () => inWords(await next(), top);
  const toldInAnyOrder = async (count) => (await Promise.all(Array.from({ length: count }, told))).sort();
  return { report, options, next, told, toldInAnyOrder, stop };
}

export function inWords({ type, from, path, groups = [], skipped }, top) {
  const others = groups.flatMap(({ files }) => files.filter((file) => file.path !== path));
  const copies = others.map((file) => `= ${relative(top, file.path)}${file.offline ? ' (offline)' : ''}`).sort();
  return [type, from && relative(top, from), relative(top, path), skipped?.code, ...copies].filter(Boolean).join(' ');
}
