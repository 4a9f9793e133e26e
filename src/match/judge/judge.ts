import type { Fingerprint } from '../../fingerprint/fingerprint-format.js';
import { lengthOf } from '../../util/range.js';
import { align, alignStarts, type Alignment } from '../time/align.js';
import { worstBlock } from './detail.js';
import { bestOf, fromMismatch, fromRatio, UNRELATED, worstOf, type Finding } from './finding.js';
import { judgeMotion, type MotionFinding } from './motion.js';
import { COINCIDING_SECONDS, judgeShots, longestRun } from './shots.js';
import { DEFAULT_SEARCH_TOLERANCE, statedLengthSlack, type SearchSettings } from '../options.js';
import { likeliestOrientation } from '../space/orient.js';
import type { MomentPair } from '../time/pairing.js';
import { toPlane, type Plane } from '../space/plane.js';
import { rankPlacements, type Placement } from '../space/placement.js';
import { register, type Framing } from '../space/register.js';
import { worstSpot } from './spots.js';
import { commonRange, type LeastOverlap, type Timing } from '../time/timing.js';
import { toTrack, usableWeights, type Track } from '../time/track.js';

/** How near two videos are, and how the second lies on the first. */
export interface Verdict extends Finding {
  fit?: { placement: Placement; framing: Framing; timing: Timing };
}

/** Two copies may be trimmed at different ends, but most of the shorter must be in the longer. */
const SHORTER_IN_COMMON = 0.85;
/** Blank lead-ins and a little speed make the footage differ in length by more than the files do. */
const LONGER_SLACK = 0.05;
/** A further placement is tried while it is within this of the best by the hashes. */
const RIVAL_PLACEMENTS = { most: 3, within: 0.08, furthest: 0.4 };
/** Past this, the hashes of sampled videos say little of orientation, and single moments must tell. */
const VAGUE_PLACEMENT = 0.33;
/** Above this, the mean picture of a sampled video depends mostly on which moments were seen. */
const ROUGH_RESTLESSNESS = 0.7;
/** Sampled moments must meet in two runs at least, which lie a quarter of the video apart. */
const SPREAD = { share: 0.2, pairsEachSide: 2 };
/** Coinciding moments can speak for the video if there are this many, with no long stretch between them. */
const COINCIDING = { least: 8, longestGapShare: 0.25 };
/** With nothing moving, equal length is all that tells a copy from another recording of the same thing. */
const STILL_LENGTH_SECONDS = 0.5;
/** A long video that is still wherever it was sampled may not be still elsewhere. */
const LONGEST_SAMPLED_STILL_SECONDS = 400;
/** What is left of a cut-off file must be more than opening titles. */
const PARTIAL = { share: 0.3, seconds: 150 };
/** A timing with both another speed and a trim has the most freedom to fit by chance, so it must fit better. */
const CONTRIVED = { commonShare: 0.95, handicap: 0.04 };

/** The verdict does not depend on the tolerance, so raising that can only add matches. */
export function judge(a: Fingerprint, b: Fingerprint, settings: SearchSettings): Verdict {
  if (a.views.length === 0 || b.views.length === 0)
    return { distance: UNRELATED, reason: 'one of them has no frame with any detail' };
  const least = { ofShorter: SHORTER_IN_COMMON, ofLonger: 1 - settings.durationTolerancePercent / 100 - LONGER_SLACK };
  let best: Verdict | undefined;
  for (const placement of placementsToTry(a, b)) {
    const verdict = judgePlacement(a, b, placement, least);
    best = best ? bestOf([best, verdict]) : verdict;
    if (best.distance <= DEFAULT_SEARCH_TOLERANCE) break;
  }
  return best!;
}

function placementsToTry(a: Fingerprint, b: Fingerprint): Placement[] {
  const placements = rankPlacements(a.views, b.views);
  const [first] = placements;
  const isRival = ({ distance }: Placement): boolean =>
    distance <= Math.min(first.distance + RIVAL_PLACEMENTS.within, RIVAL_PLACEMENTS.furthest);
  const likely = [first, ...placements.slice(1, RIVAL_PLACEMENTS.most).filter(isRival)];
  if (first.distance <= VAGUE_PLACEMENT || !(a.sampled || b.sampled || a.partial || b.partial)) return likely;
  const [aMain, bMain] = [a.views[0], b.views[0]];
  const orientation = likeliestOrientation(aMain, bMain);
  const plain = placements.find(
    (placement) => placement.a === aMain && placement.b === bMain && placement.orientation === orientation,
  )!;
  return [{ ...plain, zoom: 1 }, ...(first !== plain || first.zoom !== 1 ? [first].filter(isRival) : [])];
}

function judgePlacement(first: Fingerprint, second: Fingerprint, placement: Placement, least: LeastOverlap): Verdict {
  const pictures: [Plane, Plane] = [
    toPlane(placement.a.picture, placement.a.shadeStep, 0),
    toPlane(placement.b.picture, placement.b.shadeStep, placement.orientation),
  ];
  const isSampled = first.sampled || second.sampled;
  const framing = register(...pictures, placement.zoom, isSampled && placement.a.restlessness > ROUGH_RESTLESSNESS);
  const weights = usableWeights(framing);
  const a = toTrack(placement.a, pictures[0], 0, framing.a, weights);
  const b = toTrack(placement.b, pictures[1], placement.orientation, framing.b, weights);
  const lengthGap = Math.abs(lengthOf(first.stretch) - lengthOf(second.stretch));
  const isPartial = first.partial || second.partial;
  const alignment =
    isPartial && lengthGap <= statedLengthSlack(lengthOf(first.stretch)) ? alignStarts(a, b) : align(a, b, least);
  if (!alignment || alignment.pairing.pairs.length === 0)
    return { distance: UNRELATED, reason: 'they have too little footage in common' };

  const fit = { placement, framing, timing: alignment.timing };
  const common = lengthOf(commonRange(a.content, b.content, alignment.timing));
  if (isPartial && common < Math.min(PARTIAL.share * lengthOf(first.stretch), PARTIAL.seconds)) {
    return { distance: UNRELATED, reason: 'too little of one of them could be read to tell', fit };
  }
  const { hasMotion, ...overTime } = isSampled
    ? judgeSampled(a, b, alignment, common)
    : judgeMotion(a, b, alignment.pairing, alignment.pairing.pairs);
  if (overTime.distance > (UNRELATED + DEFAULT_SEARCH_TOLERANCE) / 2) {
    return {
      ...overTime,
      reason: placement.pictureDistance > VAGUE_PLACEMENT ? 'their pictures differ' : overTime.reason,
      fit,
    };
  }

  const isVague = isSampled && lengthOf(first.stretch) > LONGEST_SAMPLED_STILL_SECONDS;
  const findings = hasMotion
    ? [
        fromMismatch(
          'fine detail',
          worstBlock(placement, pictures, framing),
          'they move alike, but the details of their pictures differ',
        ),
      ]
    : [
        fromRatio(
          'worst spot of a still',
          hidesDetail(placement) ? Infinity : worstSpot(placement, pictures, framing),
          'nothing moves in them, and the details of their pictures differ',
        ),
        fromRatio(
          'length of a still',
          lengthGap / STILL_LENGTH_SECONDS,
          'nothing moves in them, and their lengths differ',
        ),
        fromRatio(
          'motion where sampled',
          isVague ? Infinity : 0,
          'nothing moves where they were sampled, so they cannot be told from other stretches',
        ),
      ];
  const isContrived =
    alignment.timing.speed !== 1 &&
    common < CONTRIVED.commonShare * Math.max(lengthOf(a.content), alignment.timing.speed * lengthOf(b.content));
  return {
    ...worstOf([{ ...overTime, distance: overTime.distance + (isContrived ? CONTRIVED.handicap : 0) }, ...findings]),
    fit,
  };
}

/** Two stills may differ only in what a guess leaves out of both. Blank margins hold nothing to leave out. */
function hidesDetail({ a, b }: Placement): boolean {
  return a.kind !== 'main' && b.kind !== 'main' && (a.kind !== 'margins' || b.kind !== 'margins');
}

/** Either test will do: motion, at the moments that both videos have, or shots. */
function judgeSampled(a: Track, b: Track, { pairing }: Alignment, commonSeconds: number): MotionFinding {
  const { pairs } = pairing;
  const isSpread = (some: MomentPair[]): boolean =>
    some.length > 2 * SPREAD.pairsEachSide &&
    some.at(-SPREAD.pairsEachSide)!.seconds - some[SPREAD.pairsEachSide - 1].seconds >= SPREAD.share * commonSeconds;
  if (!isSpread(pairs))
    return { distance: UNRELATED, reason: 'too few of their sampled moments meet', hasMotion: false };

  const coincides = pairs.map(({ gapSeconds }) => gapSeconds <= COINCIDING_SECONDS);
  const coinciding = pairs.filter((_, i) => coincides[i]);
  const coincidingWillDo =
    coinciding.length >= COINCIDING.least && longestRun(coincides, false) <= COINCIDING.longestGapShare * pairs.length;
  const motion = judgeMotion(a, b, pairing, coincidingWillDo && isSpread(coinciding) ? coinciding : pairs);
  if (motion.distance <= DEFAULT_SEARCH_TOLERANCE / 2) return motion;
  return bestOf([motion, { ...judgeShots(a, pairing, isSpread), hasMotion: true }]);
}
