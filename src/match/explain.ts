import { decodeFingerprint } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { rounded } from '../util/range.js';
import { judge } from './judge/judge.js';
import { searchSettings } from './options.js';
import { isJudgedFirst } from './relation.js';
import { SKETCH_MISMATCH, soundMismatch } from './sound.js';
import type { SearchOptions } from './types.js';

/** One test of a pair. It passes when its value is at most its limit. */
export interface TestResult {
  name: string;
  value: number;
  limit: number;
}

/** The tests that `compareHashes` puts two hashes through, in order. Those after a hopeless one are not made. */
export function explainHashes(a: VideoHash, b: VideoHash, options?: SearchOptions): TestResult[] {
  const settings = searchSettings(options);
  const ordered = isJudgedFirst(a.fingerprint, b.fingerprint) ? [a, b] : [b, a];
  const [first, second] = ordered.map(({ fingerprint }) => decodeFingerprint(fingerprint));
  const verdict = judge(first, second, settings);
  const [shorter, longer] = [a, b].map(({ durationSeconds }) => durationSeconds).sort((x, y) => x - y);
  const sound = verdict.fit && soundMismatch(first, second, verdict.fit.timing);
  const tests = [
    {
      name: 'difference in duration, in percent',
      value: 100 * (1 - shorter / longer),
      limit: settings.durationTolerancePercent,
    },
    ...(verdict.tests ?? [verdict]).map(({ name = 'footage in common', distance }) => ({
      name,
      value: distance,
      limit: settings.tolerance,
    })),
    ...(sound === undefined ? [] : [{ name: 'sketch of the sound', value: sound, limit: SKETCH_MISMATCH.different }]),
  ];
  return tests.map((test) => ({ ...test, value: rounded(test.value, 3) }));
}
