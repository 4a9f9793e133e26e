import type { Addition } from '../match/types.js';
import { contains, lengthOf, merged, type Range } from '../util/range.js';
import { evenlyChosen, sum } from '../util/statistics.js';
import { formatDuration } from '../util/units.js';
import { findProbes, type Locator } from './find.js';
import { describePictures, type Both, type Findings } from './findings.js';
import { compareFootage, type Compared } from './footage/compare.js';
import { backwards, gapsBetween, piecesFromProbes, totalSeconds, type Piece } from './footage/pieces.js';
import { secondsWithDetail, type Trace } from './footage/trace.js';
import { hintsFor, type Hints } from './hints.js';
import type { Depth } from './inspector.js';
import { followsSound, type Evidence } from './locate/proof.js';
import { comparePictures, type PictureMeter } from './picture/compare.js';
import { BURST_SECONDS, type Moment } from './picture/measure.js';
import { isSmall, readWhole } from './read/glimpses.js';
import type { Source } from './read/source.js';
import { compareSound, type SoundSide } from './sound/tracks.js';

export interface Examination {
  depth: Depth;
  channels: Both<number[]>;
  locate: Locator;
  measure: PictureMeter;
  onShare: (share: number) => void;
}

export interface Refusal {
  verdict: 'different' | 'unknown';
  reason: string;
}

/** Half of the longer one's footage and most of the shorter's, less what the sampling may miss. */
const LEAST_COMMON = { ofLonger: 0.47, ofShorter: 0.6 };
/**
 * Steps that change alike prove one recording, when they far outnumber those that do not. So does the same sound, but a
 * still picture must then be all but equal: two slides of one template can have one tune.
 */
const PROOF = { steps: 3, overDiffering: 4, withSound: { likeness: 0.9, stillLikeness: 0.985, probes: 3 } };
/** Less footage than this is a frame or two lost at an end. Single frames place an end less exactly. */
const TIE_SECONDS = { each: 0.2, traced: 0.5, probed: 0.8 };
/** The end-to-end comparison must bear out this share of the frames that were found, or it has gone wrong. */
const BORNE_OUT_SHARE = 0.6;
const MOMENTS = { look: 3, verify: 5, apartSeconds: 0.6 };
const LISTENING = { seconds: 4, marginSeconds: 1 };

/** Lines two videos up, and compares their footage, pictures and sound. */
export async function examine(sources: Both<Source>, examination: Examination): Promise<Findings | Refusal> {
  const { depth, channels, locate, measure, onShare } = examination;
  const hashes: Both<Source['hash']> = [sources[0].hash, sources[1].hash];
  const hints = hintsFor(...hashes);
  const evidence = await findProbes(sources, hints, locate);
  const refusal = (reason: string): Refusal => ({ verdict: hints.relation ? 'unknown' : 'different', reason });
  if (!evidence?.pairs.some(({ isSame }) => isSame)) return refusal('no frame of one was found in the other');
  if (!hints.relation && !isProven(evidence, hints))
    return refusal('their pictures are alike, but do not change alike');

  const wantsAll = depth === 'verify' || sources.every(isSmall);
  const whole = wantsAll && !evidence.drifts ? await compareFootage(sources, evidence, onShare) : undefined;
  const compared = whole && isBorneOut(evidence, whole.pieces) ? whole : undefined;
  const durations = sources.map(({ hash }, side) => whole?.readings[side].trace.endSeconds ?? hash.durationSeconds);
  const pieces = compared?.pieces ?? piecesFromProbes(evidence, [durations[0], durations[1]]);
  const [ownFirst, ownSecond] = [pieces, backwards(pieces)].map((shared, side) =>
    ownFootage(gapsBetween(shared, durations[side]), whole?.readings[side].trace, compared !== undefined),
  );
  const own: Findings['own'] = [ownFirst, ownSecond];
  if (pieces.length === 0 || !(sharesEnough(pieces, own) || (hints.relation && hashes.some(({ damaged }) => damaged))))
    return refusal('they have less than half of their footage in common');

  const moments = chooseMoments(sources[0], evidence, pieces, depth);
  const heard = whole ? undefined : listenedPieces(moments, pieces);
  const listenTo = [heard, heard && backwards(heard)].map((some = [], side) =>
    isSmall(sources[side]) ? [] : merged(some.map(widened)),
  );
  const pictures = await comparePictures({
    sources,
    evidence,
    depth,
    moments,
    listenTo: [listenTo[0], listenTo[1]],
    measure,
  });
  const sides: SoundSide[] = [];
  for (const [side, source] of sources.entries()) {
    const bands =
      whole?.readings[side].sound ?? (isSmall(source) ? (await readWhole(source)).sound : pictures.sound[side]);
    const perTrack = bands.length / source.hash.audioTracks;
    const tracks = Array.from({ length: source.hash.audioTracks }, (_, i) =>
      bands.slice(i * perTrack, (i + 1) * perTrack),
    );
    sides.push({
      tracks,
      channels: channels[side],
      ownFootage: heard ? [{ start: 0, end: Infinity }] : own[side].ranges,
    });
  }
  const sound = compareSound([sides[0], sides[1]], heard ?? pieces);
  if (sound.differs && evidence.agreeingSteps === 0 && !hints.moves)
    return { verdict: 'different', reason: 'nothing moves in them, and their sound differs' };

  const additionsOf = (side: number): Addition[] => [
    ...footageAdditions(sources, side, own[side], compared, depth),
    ...sound.additions[side],
    ...pictures.additions[side],
  ];
  return {
    ...describePictures(hashes, hints, evidence),
    ...{ pieces, own, soundDiffers: sound.differs, lead: pictures.lead },
    additions: [additionsOf(0), additionsOf(1)],
  };
}

function isProven(evidence: Evidence, { soundOffset, moves }: Hints): boolean {
  const { pairs, likeness, agreeingSteps, differingSteps } = evidence;
  if (agreeingSteps < PROOF.overDiffering * differingSteps) return false;
  const { probes } = PROOF.withSound;
  const least = PROOF.withSound[moves || agreeingSteps > 0 ? 'likeness' : 'stillLikeness'];
  const withSound = pairs.filter(({ isSame, timing }) => isSame && followsSound(timing, soundOffset));
  return agreeingSteps >= PROOF.steps || (withSound.length >= probes && likeness >= least);
}

function isBorneOut({ pairs }: Evidence, pieces: Piece[]): boolean {
  const same = pairs.filter(({ isSame }) => isSame);
  const inside = same.filter(({ first }) => pieces.some((piece) => contains(piece, first.seconds)));
  return inside.length >= BORNE_OUT_SHARE * same.length;
}

/** Blank frames are no footage. */
function ownFootage(gaps: Range[], trace: Trace | undefined, isExact: boolean): Findings['own'][number] {
  const found = gaps
    .map((range) => ({ range, seconds: trace ? secondsWithDetail(trace, range.start, range.end) : lengthOf(range) }))
    .filter(({ seconds }) => seconds > TIE_SECONDS.each);
  const seconds = sum(found.map((gap) => gap.seconds));
  const counts = seconds > TIE_SECONDS[isExact ? 'traced' : 'probed'];
  return counts ? { ranges: found.map(({ range }) => range), seconds } : { ranges: [], seconds: 0 };
}

function sharesEnough(pieces: Piece[], own: Findings['own']): boolean {
  const shares = [pieces, backwards(pieces)].map(
    (shared, side) => totalSeconds(shared) / (totalSeconds(shared) + own[side].seconds),
  );
  return Math.min(...shares) >= LEAST_COMMON.ofLonger && Math.max(...shares) >= LEAST_COMMON.ofShorter;
}

/** Where frames are to be compared at full size. Key frames are the cheapest to reach. */
function chooseMoments(first: Source, { pairs }: Evidence, pieces: Piece[], depth: Depth): Moment[] {
  const probes = pairs.filter(({ isSame }) => isSame).map((pair) => pair.first.seconds);
  const keys = depth === 'verify' && !isSmall(first) ? (first.decoder.keySeconds ?? []) : [];
  const moments: Moment[] = [];
  for (const seconds of keys.length > probes.length ? keys : probes) {
    const piece = pieces.find(({ start, end }) => seconds >= start && seconds + BURST_SECONDS / 2 <= end);
    const apart = MOMENTS.apartSeconds * Math.max(piece?.timing.speed ?? 1, 1);
    if (piece && seconds - (moments.at(-1)?.seconds ?? -Infinity) >= apart)
      moments.push({ seconds, timing: piece.timing });
  }
  return evenlyChosen(moments, MOMENTS[depth]);
}

function listenedPieces(moments: Moment[], pieces: Piece[]): Piece[] {
  const wanted = merged(
    moments.map(({ seconds }) => ({ start: seconds - LISTENING.seconds / 2, end: seconds + LISTENING.seconds / 2 })),
  );
  return pieces.flatMap(({ start, end, timing }) =>
    wanted
      .map((range) => ({ start: Math.max(range.start, start), end: Math.min(range.end, end), timing }))
      .filter((piece) => lengthOf(piece) > 0),
  );
}

const widened = ({ start, end }: Range): Range => ({
  start: Math.max(start - LISTENING.marginSeconds, 0),
  end: end + LISTENING.marginSeconds,
});

function footageAdditions(
  sources: Both<Source>,
  side: number,
  own: Findings['own'][number],
  compared: Compared | undefined,
  depth: Depth,
): Addition[] {
  const footage = (reason: string): Addition[] => [{ kind: 'footage', reason }];
  if (own.seconds > 0) {
    const length = own.seconds < 60 ? `${own.seconds.toFixed(1)} s` : formatDuration(own.seconds);
    return footage(
      `it has ${length} of footage that the other copy lacks, from ${formatDuration(own.ranges[0].start)}`,
    );
  }
  if (!compared) return depth === 'verify' ? footage('the two could not be compared frame by frame') : [];
  if (compared.readings[1 - side].hadErrors && !sources[side].hash.damaged)
    return footage('the other copy has errors when it is decoded');
  const [middle, margin] = [compared.spots.middle[0], compared.spots.margin[0]];
  if (middle) return footage(`part of its picture at ${formatDuration(middle.start)} is not in the other copy`);
  return margin
    ? [{ kind: 'picture', reason: `one of the two has a logo or text on it at ${formatDuration(margin.start)}` }]
    : [];
}
