import type { Timing } from '../../match/time/timing.js';
import { fitLine } from '../../util/linear.js';
import { lastAtMost } from '../../util/range.js';
import { indices, maxBy, median, sum } from '../../util/statistics.js';
import type { Seen } from './thumbnail.js';

/** A probe of the first video, the timing that it follows, and the frame of the second that then shows it best. */
export interface Sighting {
  probe: number;
  timing: Timing;
  /** Absent when the second video was not watched at that time. */
  frame?: number;
}

/** How much each probe resembles each frame of the second video. */
export interface Resemblance {
  probeSeconds: number[];
  second: Seen;
  correlations: Float32Array[];
}

/** From half to double speed, and a little more. */
export const SPEEDS = { slowest: 1 / 2.1, fastest: 2.1 };
/** A frame this near to a time may be the one that was shown then. */
const SLACK_SECONDS = 0.07;
/** A quick decode leaves gaps of up to this between frames. */
const SKIPPED_SECONDS = 0.25;
/** A frame scores 1 if it is a probe's best, and falls off by these shares of how the typical and the best frame miss. */
const FALL_OFF = { ofTypical: 0.25, ofBest: 0.6, least: 0.004 };
const LEAST_CORRELATION = 0.4;
/** In probes. A cut or another speed must explain this much more than a timing without. */
const COST = { cut: 0.7, speed: 1.3, unhinted: 0.15 };
const MOST_PIECES = 6;
/** A probe tells the time when its typical frame misses by this many times what its best does. */
const DISTINCT = 3;

/**
 * The likeliest ways for the probes to lie in the second video, the hinted ones first: in pieces at normal speed, or in one piece
 * at another. Cuts are tried first, so that they are not mistaken for a change of speed.
 */
export function likelyTimings(resemblance: Resemblance, hints: Timing[]): Sighting[][] {
  const { probeSeconds, second, correlations } = resemblance;
  const seconds = second.frames.map((frame) => frame.seconds);
  const probes = indices(probeSeconds.length);
  const bests = correlations.map((row) => row.indexOf(Math.max(...row)));
  const misses = correlations.map((row, i) => ({ best: 1 - row[bests[i]], typical: 1 - median(row) }));
  const sight = (probe: number, timing: Timing): Sighting => {
    const at = (probeSeconds[probe] - timing.offset) / timing.speed;
    if (!second.watched.some(({ start, end }) => at >= start - SLACK_SECONDS && at <= end)) return { probe, timing };
    let frame = Math.max(lastAtMost(seconds, at - SLACK_SECONDS), 0);
    // A key frame is often the first of its shot, which the frames that were decoded may show only a little later.
    for (
      let next = frame + 1;
      seconds[next - 1] <= at + SLACK_SECONDS / 2 && seconds[next] <= at + SKIPPED_SECONDS;
      next++
    )
      if (correlations[probe][next] > correlations[probe][frame]) frame = next;
    return { probe, timing, frame };
  };
  const scoreOf = ({ probe, frame }: Sighting): number => {
    if (frame === undefined || correlations[probe][frame] < LEAST_CORRELATION) return 0;
    const { best, typical } = misses[probe];
    const fallOff = FALL_OFF.ofTypical * (typical - best) + FALL_OFF.ofBest * best + FALL_OFF.least;
    return (1 - best) * Math.exp((correlations[probe][frame] - 1 + best) / fallOff);
  };
  const total = (timing: Timing): number => sum(probes.map((probe) => scoreOf(sight(probe, timing))));
  const merit = (timing: Timing): number => total(timing) - (hints.includes(timing) ? 0 : COST.unhinted);
  const sharpen = (sightings: Sighting[]): Sighting[] => {
    const isSure = (one: Sighting): boolean =>
      scoreOf(one) > 0.5 && misses[one.probe].typical > DISTINCT * misses[one.probe].best + FALL_OFF.least;
    const better = new Map<Timing, Timing>();
    for (const timing of new Set(sightings.map((one) => one.timing))) {
      const sure = sightings.filter((one) => one.timing === timing && isSure(one));
      const [from, to] = [sure.map(({ frame }) => seconds[frame!]), sure.map(({ probe }) => probeSeconds[probe])];
      better.set(timing, sure.length < 2 ? timing : refitted(timing, from, to));
    }
    return sightings.map(({ probe, timing }) => sight(probe, better.get(timing)!));
  };

  const found = probes.filter((probe) => 1 - misses[probe].best >= LEAST_CORRELATION);
  const through = (probe: number, speed: number): Timing => ({
    offset: probeSeconds[probe] - speed * seconds[bests[probe]],
    speed,
  });
  const steady = [...hints.filter(({ speed }) => speed === 1), ...found.map((probe) => through(probe, 1))];
  const retimed = [
    ...hints.filter(({ speed }) => speed !== 1),
    ...found.flatMap((one, i) =>
      found.slice(i + 1).map((other) => {
        return through(one, (probeSeconds[other] - probeSeconds[one]) / (seconds[bests[other]] - seconds[bests[one]]));
      }),
    ),
  ].filter(({ speed }) => speed >= SPEEDS.slowest && speed <= SPEEDS.fastest);

  const pieces = inPieces(
    steady.sort((one, other) => merit(other) - merit(one)),
    probeSeconds,
    (probe, timing) => scoreOf(sight(probe, timing)),
  );
  const whole = maxBy(retimed, merit);
  const along = (timing: Timing): Sighting[] => probes.map((probe) => sight(probe, timing));
  const options = [
    { sightings: sharpen(pieces.timings.map((timing, probe) => sight(probe, timing))), score: pieces.score },
    ...(whole ? [{ sightings: sharpen(along(whole)), score: total(whole) - COST.speed }] : []),
  ];
  if (steady.length > 0) options.push({ sightings: sharpen(along(steady[0])), score: total(steady[0]) });
  const ranked = options.sort((one, other) => other.score - one.score).map(({ sightings }) => sightings);
  return [
    ...hints.slice(0, 2).map((hint) => sharpen(along(hint))),
    ...ranked.filter((sightings) => sightings.length > 0),
  ];
}

function refitted({ speed }: Timing, from: number[], to: number[]): Timing {
  if (speed === 1) return { offset: median(to.map((seconds, i) => seconds - from[i])), speed };
  const { offset, slope } = fitLine(from, to);
  return { offset, speed: slope };
}

/** A timing for each probe. It changes only where that pays for the cut, and never takes the second video backwards. */
function inPieces(
  timings: Timing[],
  probeSeconds: number[],
  score: (probe: number, timing: Timing) => number,
): { timings: Timing[]; score: number } {
  let paths = timings.map(() => ({ timings: [] as Timing[], score: 0, pieces: 1, reached: -Infinity }));
  probeSeconds.forEach((seconds, probe) => {
    const before = paths;
    paths = timings.map((timing, i) => {
      const [at, gained] = [seconds - timing.offset, score(probe, timing)];
      const leader = maxBy(
        before.filter(({ pieces, reached }) => pieces < MOST_PIECES && reached < at),
        (path) => path.score,
      );
      const isCut = leader !== undefined && leader.score - COST.cut > before[i].score;
      const from = isCut ? { ...leader, score: leader.score - COST.cut, pieces: leader.pieces + 1 } : before[i];
      const reached = gained > 0 ? at : from.reached;
      return { ...from, timings: [...from.timings, timing], score: from.score + gained, reached };
    });
  });
  // The timings come best first, and an earlier one keeps a near tie.
  const best = maxBy(paths, (path) => path.score + (path === paths[0] ? COST.unhinted : 0));
  return best ?? { timings: [], score: 0 };
}
