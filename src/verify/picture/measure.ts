import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { TRANSPOSE, type Orientation } from '../../match/space/placement.js';
import { inSecond, type Timing } from '../../match/time/timing.js';
import type { PictureFormat } from '../../media/decoder.js';
import type { Range } from '../../util/range.js';
import { innerArea, orientationOf, type Geometry } from '../locate/affine.js';
import { meanGap, pointsOf, readCloseUps, type CloseUp } from '../read/close-ups.js';
import type { Source } from '../read/source.js';

/** A time in the first video at which both have a frame that shows the same. */
export interface Moment {
  seconds: number;
  timing: Timing;
}

export interface CloseUps {
  width: number;
  height: number;
  /** The same frame of each video, cropped, turned and scaled alike. */
  pairs: [Uint8Array, Uint8Array][];
  steps: [CloseUp['steps'][], CloseUp['steps'][]];
  sound: [SoundBands[], SoundBands[]];
}

/** Long enough to hold a few frames, and to count those that repeat. */
export const BURST_SECONDS = 0.3;
/** The second video's burst is longer by this at each end, since the timing is not exact. */
const SLACK_SECONDS = 0.08;
/** Those of 4K. Larger pictures are compared at that size. */
const MOST_PIXELS = 3840 * 2160;
/** A crop that leaves more than this share of each side is none. */
const WHOLE_SHARE = 0.997;

/** The sides of the part of each frame that the two share, in stored pixels, as the first video has them. */
export function sharedSizes(sources: [Source, Source], geometry: Geometry): [number, number][] {
  return sources.map(({ decoder: { info } }, side) => {
    const area = innerArea(geometry[side]);
    const [width, height] = info.rotation % 180 === 90 ? [info.height, info.width] : [info.width, info.height];
    const size: [number, number] = [width * area.width, height * area.height];
    return orientationOf(geometry[side]) & TRANSPOSE ? [size[1], size[0]] : size;
  });
}

/** Decodes both videos as a player would, for a few frames after each moment, at the size of the larger. */
export async function readMatchingFrames(
  sources: [Source, Source],
  geometry: Geometry,
  moments: Moment[],
  listenTo: [Range[], Range[]],
): Promise<CloseUps> {
  const sizes = sharedSizes(sources, geometry);
  const largest = [0, 1].map((axis) => Math.max(sizes[0][axis], sizes[1][axis]));
  const scale = Math.min(Math.sqrt(MOST_PIXELS / (largest[0] * largest[1])), 1);
  const [width, height] = largest.map((length) => Math.max(Math.round(length * scale), 16));
  const orientation = orientationOf(geometry[1]);
  const formatOf = (side: number): PictureFormat => {
    const crop = innerArea(geometry[side]);
    const size = side === 1 && orientation & TRANSPOSE ? { width: height, height: width } : { width, height };
    return Math.min(crop.width, crop.height) > WHOLE_SHARE ? size : { ...size, crop: insideFrame(crop) };
  };

  const bursts = moments.map(({ seconds }) => ({ start: seconds - 0.002, end: seconds + BURST_SECONDS }));
  const request = { picture: formatOf(0), bursts, listenTo: listenTo[0] };
  // A moment is often a key frame, which has more detail than the frames after it and would flatter its file.
  const first = await sources[0].once(JSON.stringify(request), () =>
    readCloseUps(sources[0], {
      ...request,
      merit: ({ seconds }, i) => -Math.abs(seconds - moments[i].seconds - 0.6 * BURST_SECONDS),
    }),
  );
  const stored = first.closeUps.map(
    ({ frame }) => frame && pointsOf(turned(frame.pixels, width, height, orientation, true)),
  );
  const second = await readCloseUps(sources[1], {
    picture: formatOf(1),
    bursts: moments.map(({ seconds, timing }) => ({
      start: Math.max(inSecond(timing, seconds) - SLACK_SECONDS / 2, 0),
      end: inSecond(timing, seconds + BURST_SECONDS) + SLACK_SECONDS,
    })),
    merit: ({ points }, i) => (stored[i] ? -meanGap(stored[i], points) : -Infinity),
    listenTo: listenTo[1],
  });
  const pairs = first.closeUps.flatMap(({ frame }, i): CloseUps['pairs'] => {
    const other = second.closeUps[i].frame;
    return frame && other ? [[frame.pixels, turned(other.pixels, width, height, orientation, false)]] : [];
  });
  const stepsOf = ({ closeUps }: typeof first): CloseUp['steps'][] => closeUps.map(({ steps }) => steps);
  return { width, height, pairs, steps: [stepsOf(first), stepsOf(second)], sound: [first.sound, second.sound] };
}

function insideFrame(area: NonNullable<PictureFormat['crop']>): typeof area {
  const share = (value: number): number => Math.floor(Math.min(Math.max(value, 0), 1) * 1e5) / 1e5;
  const [left, top] = [share(area.left), share(area.top)];
  return { left, top, width: share(Math.min(area.width, 1 - left)), height: share(Math.min(area.height, 1 - top)) };
}

/** From the second video's way round to the first's, which is `width` wide, or back. */
function turned(
  pixels: Uint8Array,
  width: number,
  height: number,
  orientation: Orientation,
  isBack: boolean,
): Uint8Array {
  if (orientation === 0) return pixels;
  const out = new Uint8Array(pixels.length);
  for (let y = 0, at = 0; y < height; y++) {
    const row = orientation & 2 ? height - 1 - y : y;
    for (let x = 0; x < width; x++, at++) {
      const column = orientation & 1 ? width - 1 - x : x;
      const other = orientation & TRANSPOSE ? column * height + row : row * width + column;
      if (isBack) out[other] = pixels[at];
      else out[at] = pixels[other];
    }
  }
  return out;
}
