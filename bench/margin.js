import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { compareHashes, hashFiles, VidtwinError } from '../dist/index.js';
import { describeNominated } from './nominated.js';

const SHOWN = 3;

/**
 * Compares every pair in a folder directly, with no sieve. `answers` is a JSON file that gives each file's name a
 * `work` (and a `family`, where works share footage), and marks each work's source with `kind: "original"`.
 */
export async function margin(folder, answers) {
  const truth = JSON.parse(readFileSync(answers, 'utf8'));
  const hashed = await hashFiles(Object.keys(truth).map((name) => join(folder, name)));
  const videos = [...hashed.values()].filter((hash) => !(hash instanceof VidtwinError));
  const answerOf = ({ path }) => truth[basename(path)];
  const footageOf = (video) => answerOf(video).family ?? answerOf(video).work;
  const areUnrelated = (a, b) => footageOf(a) !== footageOf(b);
  const [copies, unrelated] = [[], []];
  for (const [i, a] of videos.entries()) {
    for (const b of videos.slice(i + 1)) {
      const [one, other] = [a, b].map(answerOf);
      const isCopy = one.work === other.work && [one.kind, other.kind].includes('original');
      if (!isCopy && !areUnrelated(a, b)) continue;
      const { distance, reason = '' } = compareHashes(a, b);
      if (isCopy || !reason.startsWith('their durations'))
        (isCopy ? copies : unrelated).push({ distance, names: `${basename(a.path)} ${basename(b.path)}` });
    }
  }
  for (const pairs of [copies, unrelated]) pairs.sort((x, y) => x.distance - y.distance);
  const at = (pairs, share) => pairs[Math.floor(share * (pairs.length - 1))]?.distance;
  if (copies.length > 0)
    console.log(`${copies.length} copies: median ${at(copies, 0.5)}, 95% within ${at(copies, 0.95)}`);
  console.log(
    `${unrelated.length} unrelated pairs of similar duration: 1% within ${at(unrelated, 0.01)}. The nearest:`,
  );
  for (const { distance, names } of unrelated.slice(0, SHOWN)) console.log(`  ${distance} ${names}`);
  console.log(describeNominated(videos, areUnrelated));
}
