import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { NOTICEABLE, REFLECTIONS } from '../../match/relation.js';
import { TRANSPOSE } from '../../match/space/placement.js';
import { inSecond, inverted } from '../../match/time/timing.js';
import type { Addition } from '../../match/types.js';
import { codecWorth } from '../../search/quality.js';
import type { Range } from '../../util/range.js';
import { swapped, type Both } from '../findings.js';
import type { Depth } from '../inspector.js';
import { innerArea, orientationOf, type Geometry } from '../locate/affine.js';
import type { Evidence } from '../locate/proof.js';
import type { Source } from '../read/source.js';
import { compareColour, compareFrameRates, showsMore } from './appearance.js';
import { judgeDetail, type Claim, type DetailVerdict } from './detail.js';
import { readMatchingFrames, sharedSizes, type CloseUps, type Moment } from './measure.js';
import type { Measured } from './octaves.js';

export type PictureMeter = (frames: Pick<CloseUps, 'pairs' | 'width' | 'height'>) => Promise<Measured>;

export interface PictureTask {
  sources: Both<Source>;
  evidence: Evidence;
  depth: Depth;
  moments: Moment[];
  /** Sound to decode on the way. */
  listenTo: Both<Range[]>;
  measure: PictureMeter;
}

export interface PictureFindings {
  additions: Both<Addition[]>;
  lead: number;
  sound: Both<SoundBands[]>;
}

type Reasons = DetailVerdict['reasons'];

const MASTER_CODECS = [
  'prores',
  'dnxhd',
  'cfhd',
  'ffv1',
  'huffyuv',
  'ffvhuff',
  'utvideo',
  'rawvideo',
  'v210',
  'dvvideo',
];
/** In radians. Frames that are tilted by more cannot be laid on each other by cropping. */
const LEVEL = 0.01;
/** Frame rates that differ by this ratio do not share all their frames. */
const OTHER_RATE = 1.1;
const both = (reason: string | false): Reasons => (reason ? [reason, reason] : [undefined, undefined]);

/** Finds what each picture has that the other lacks: detail, colour, area, range and frames. */
export async function comparePictures(task: PictureTask): Promise<PictureFindings> {
  const { sources, evidence, moments, measure } = task;
  const { geometry, drifts } = evidence;
  const same = evidence.pairs.filter(({ isSame }) => isSame);
  const { speed } = same[0].timing;
  const rates = [sources[0].hash.frameRate, sources[1].hash.frameRate / speed];
  const closeUps = await readCloseUps(task, rates[1] * OTHER_RATE < rates[0] && orientationOf(geometry[1]) === 0);

  const isComparable = closeUps.pairs.length > 0 && !drifts && !isTilted(geometry);
  const measured = isComparable
    ? await measure({ pairs: closeUps.pairs, width: closeUps.width, height: closeUps.height })
    : undefined;
  const detail: DetailVerdict = measured
    ? judgeDetail(measured, claimsOf(sources, geometry, speed), task.depth === 'verify')
    : {
        reasons: both(
          moments.length > 0 ? 'their detail could not be compared' : 'they are too short to compare in detail',
        ),
        lead: 0,
      };
  const frames = same.map(({ first, second }) => [first, second!]);
  const eachSide = (reason: string, has: (side: number) => boolean): Reasons => [
    has(0) ? reason : undefined,
    has(1) ? reason : undefined,
  ];
  const oneSided = [
    compareColour(frames, geometry),
    eachSide('it shows a part of the picture that the other copy lacks', (side) =>
      showsMore(
        frames.map((pair) => pair[side]),
        geometry[side],
      ),
    ),
    eachSide('it is HDR, and the other copy is not', (side) => sources[side].hash.hdr && !sources[1 - side].hash.hdr),
    compareFrameRates(closeUps.steps, rates, speed),
    compareWayUp(sources, geometry),
  ];
  // A copy that was mirrored, retimed or stretched can go only for a source that shows itself by its detail.
  const isAltered =
    REFLECTIONS.includes(orientationOf(geometry[1])) ||
    Math.abs(Math.log(speed)) > NOTICEABLE.speed ||
    (isComparable && isStretched(sources, geometry));
  const reasons = [
    detail.reasons,
    ...oneSided,
    both(
      (measured?.differsLocally ?? false) &&
        'one of the two has a logo, text or a blurred patch that the other has not',
    ),
    eachSide(
      'one of the two was mirrored, retimed or stretched, and either may be the source',
      (side) => isAltered && detail.lead * (side ? -1 : 1) < 0.5,
    ),
  ];
  const additionsOf = (side: number): Addition[] =>
    reasons.flatMap((pair) => (pair[side] ? [{ kind: 'picture' as const, reason: pair[side] }] : []));
  return { additions: [additionsOf(0), additionsOf(1)], lead: detail.lead, sound: closeUps.sound };
}

/** Frames are taken from the video that has fewer, so that the other has them too. */
async function readCloseUps(
  { sources, evidence: { geometry }, moments, listenTo }: PictureTask,
  fromSecond: boolean,
): Promise<CloseUps> {
  if (moments.length === 0) return { width: 0, height: 0, pairs: [], steps: [[], []], sound: [[], []] };
  if (!fromSecond) return readMatchingFrames(sources, geometry, moments, listenTo);
  const others = moments.map(({ seconds, timing }) => ({
    seconds: inSecond(timing, seconds),
    timing: inverted(timing),
  }));
  const read = await readMatchingFrames(swapped(sources), swapped(geometry), others, swapped(listenTo));
  return { ...read, pairs: read.pairs.map(swapped), steps: swapped(read.steps), sound: swapped(read.sound) };
}

function isTilted([, { ux, uy, vx, vy }]: Geometry): boolean {
  return (
    Math.max(
      ...[
        [ux, uy],
        [vx, vy],
      ].map((axis) => Math.min(...axis.map(Math.abs)) / Math.hypot(...axis)),
    ) > LEVEL
  );
}

function isStretched(sources: Both<Source>, geometry: Geometry): boolean {
  const [first, second] = geometry.map(innerArea).map(({ width, height }, side) => {
    return (sources[side].hash.width * width) / (sources[side].hash.height * height);
  });
  return Math.abs(Math.log(first * second ** (orientationOf(geometry[1]) & TRANSPOSE ? 1 : -1))) > NOTICEABLE.aspect;
}

function claimsOf(sources: Both<Source>, geometry: Geometry, speed: number): Both<Claim> {
  const [first, second] = sharedSizes(sources, geometry).map(([width, height], side): Claim => {
    const { bitRate, codec } = sources[side].hash;
    return {
      pixels: width * height,
      bits: (bitRate * codecWorth(codec)) / (side ? speed : 1),
      isMaster: MASTER_CODECS.includes(codec),
    };
  });
  return [first, second];
}

/** Where two files store the picture the same way round, the one with a rotation tag was set upright. */
function compareWayUp(sources: Both<Source>, geometry: Geometry): Reasons {
  const orientation = orientationOf(geometry[1]);
  if (orientation < 3) return both(false);
  const [first, second] = sources.map(({ decoder }) => decoder.info.rotation);
  const isByTag =
    (first === 0) !== (second === 0) && ((first + second) % 180 === 90) === Boolean(orientation & TRANSPOSE);
  if (!isByTag) return both('one of the two is turned, and either may be the upright one');
  const reason = 'it is set upright, and the other copy is not';
  return first === 0 ? [undefined, reason] : [reason, undefined];
}
