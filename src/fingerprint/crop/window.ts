import { FRAME_BYTES, FRAME_SIDE } from '../footage.js';
import { areaOf, survey, type Rect, type Survey } from './survey.js';

/** An end card or a paused start may take this share of each end. */
const END_SHARE = 0.2;
/** The backdrop is one steady shade on at least this share of the frame. */
const LEAST_BACKDROP_SHARE = 0.04;
const AREA_SHARE = { least: 0.12, most: 0.85 };
/** A line of the window is this full. Emptier ones at its edges are captions that touch it. */
const LEAST_FILL = 0.6;
const LEAST_SIDE = 16;

/**
 * The moving picture on a plain backdrop, if there is one: a player on a desktop, or a wide clip in a tall post. Captions,
 * clocks and panels are islands of their own, and the one with the most motion is taken.
 */
export function onBackdrop(frames: Uint8Array[]): Rect | undefined {
  const seen = survey(frames.slice(Math.floor(frames.length * END_SHARE), Math.ceil(frames.length * (1 - END_SHARE))));
  const { mean, swing, tolerance } = seen;
  const backdrop = backdropShade(seen);
  if (backdrop === undefined) return undefined;
  const isLand = swing.map((range, at) =>
    Number(range > tolerance || Math.abs(mean[at] - backdrop) > Math.max(tolerance / 2, 2)),
  );
  const island = busiestIsland(isLand, swing);
  const rect = island && trimmed(island);
  if (!rect || Math.min(rect.right - rect.left, rect.bottom - rect.top) < LEAST_SIDE) return undefined;
  const share = areaOf(rect) / FRAME_BYTES;
  return share >= AREA_SHARE.least && share <= AREA_SHARE.most ? rect : undefined;
}

/** The commonest shade among pixels that are steady and like their neighbours, if the frame's border has it too. */
function backdropShade({ mean, swing }: Survey): number | undefined {
  const [counts, onBorder] = [new Int32Array(256), new Int32Array(256)];
  for (let at = 0; at < FRAME_BYTES - FRAME_SIDE - 1; at++) {
    const isFlat = Math.abs(mean[at] - mean[at + 1]) < 2 && Math.abs(mean[at] - mean[at + FRAME_SIDE]) < 2;
    if (swing[at] > 2 || !isFlat) continue;
    const [x, y] = [at % FRAME_SIDE, Math.floor(at / FRAME_SIDE)];
    const isOnBorder = Math.min(x, y) === 0 || Math.max(x, y) === FRAME_SIDE - 2;
    for (let shade = Math.round(mean[at]) - 1; shade <= Math.round(mean[at]) + 1; shade++) {
      counts[shade]++;
      onBorder[shade] += Number(isOnBorder);
    }
  }
  const shade = onBorder.indexOf(Math.max(...onBorder));
  return counts[shade] >= LEAST_BACKDROP_SHARE * FRAME_BYTES ? shade : undefined;
}

/** The pixels of the connected region in which most changes. */
function busiestIsland(isLand: Uint8Array, swing: Uint8Array): number[] | undefined {
  let [best, most]: [number[] | undefined, number] = [undefined, 0];
  for (let start = 0; start < FRAME_BYTES; start++) {
    if (!isLand[start]) continue;
    const island = [start];
    isLand[start] = 0;
    let change = 0;
    for (const at of island) {
      change += Math.sqrt(swing[at]);
      const x = at % FRAME_SIDE;
      for (const next of [x > 0 ? at - 1 : -1, x < FRAME_SIDE - 1 ? at + 1 : -1, at - FRAME_SIDE, at + FRAME_SIDE]) {
        if (!isLand[next]) continue;
        isLand[next] = 0;
        island.push(next);
      }
    }
    if (change > most && island.length >= LEAST_SIDE ** 2) [best, most] = [island, change];
  }
  return best;
}

/** The island's rectangle, if it is one. Its outermost pixels are as a rule only partly picture. */
function trimmed(island: number[]): Rect | undefined {
  const [columns, rows] = [new Int32Array(FRAME_SIDE), new Int32Array(FRAME_SIDE)];
  for (const at of island) {
    columns[at % FRAME_SIDE]++;
    rows[Math.floor(at / FRAME_SIDE)]++;
  }
  const [[left, right], [top, bottom]] = [columns, rows].map((counts) => {
    const least = LEAST_FILL * Math.max(...counts);
    const [from, to] = [
      counts.findIndex((count) => count >= least),
      counts.findLastIndex((count) => count >= least) + 1,
    ];
    return [from > 0 ? from + 0.5 : 0, to < FRAME_SIDE ? to - 0.5 : to];
  });
  const rect = { left, top, right, bottom };
  return island.length >= LEAST_FILL * areaOf(rect) ? rect : undefined;
}
