import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { withSound } from '../../hashing/listen.js';
import type { Frame, Output, PictureFormat } from '../../media/decoder.js';
import { decodeRanges } from '../../media/ranges.js';
import { contains, type Range } from '../../util/range.js';
import { EVERY_FRAME_SECONDS, isSmall, soundTracks } from './glimpses.js';
import type { Source } from './source.js';

/** A frame at full size, and how the frames around it change. */
export interface CloseUp {
  frame?: Frame;
  /** For each frame of the burst after the first: the seconds since the one before, and how far it differs from that. */
  steps: { seconds: number; change: number }[];
}

/** A frame, by `pointsOf`. */
interface SampledFrame {
  seconds: number;
  points: Uint8Array;
}

export interface CloseUpRequest {
  picture: PictureFormat;
  /** A few frames each. They must not overlap. */
  bursts: Range[];
  /** Of each burst, the frame with the highest merit is kept. */
  merit: (frame: SampledFrame, burst: number) => number;
  /** Stretches to hear as well. */
  listenTo: Range[];
}

/** Differences between frames are taken at about this many points. */
const POINTS = 20_000;

export async function readCloseUps(
  source: Source,
  { picture, bursts, merit, listenTo }: CloseUpRequest,
): Promise<{ closeUps: CloseUp[]; sound: SoundBands[] }> {
  let states: (CloseUp & { merit: number; last?: SampledFrame })[] = [];
  const onFrame = (frame: Frame): void => {
    const burst = bursts.findIndex((range) => contains(range, frame.seconds));
    const state = states[burst];
    if (!state || frame.seconds <= (state.last?.seconds ?? -Infinity)) return;
    const [{ last }, { seconds, pixels }] = [state, frame];
    const points = pointsOf(pixels);
    if (last) state.steps.push({ seconds: seconds - last.seconds, change: meanGap(points, last.points) });
    state.last = { seconds, points };
    const value = merit({ seconds, points }, burst);
    if (value <= state.merit) return;
    const kept = state.frame?.pixels ?? new Uint8Array(pixels.length);
    kept.set(pixels);
    Object.assign(state, { frame: { ...frame, pixels: kept }, merit: value });
  };
  const { bands } = await withSound(soundTracks(source, listenTo), (sound) => {
    states = bursts.map(() => ({ steps: [], merit: -Infinity }));
    const output: Output = { picture, fidelity: 'full', lendsFrames: true, onFrame, sound };
    // Seeking in a file without an index can garble, and a small one is as soon decoded from its start.
    if (source.decoder.keySeconds || !isSmall(source))
      return decodeRanges(source.decoder, bursts, EVERY_FRAME_SECONDS, output);
    const lengthSeconds = Math.max(...bursts.map(({ end }) => end)) + 1;
    const window = { startSeconds: 0, lengthSeconds, frames: 'all', stepSeconds: EVERY_FRAME_SECONDS } as const;
    return source.decoder.decodeWindows([window], { ...output, within: bursts });
  });
  return { closeUps: states.map(({ frame, steps }) => ({ frame, steps })), sound: bands };
}

/** Enough of a frame's pixels to tell it from its neighbours. */
export function pointsOf(pixels: Uint8Array): Uint8Array {
  const stride = Math.max(Math.floor(pixels.length / POINTS), 1) | 1;
  const points = new Uint8Array(Math.ceil(pixels.length / stride));
  for (let i = 0; i < points.length; i++) points[i] = pixels[i * stride];
  return points;
}

/** How far two frames differ, once any difference in brightness is taken out. */
export function meanGap(a: Uint8Array, b: Uint8Array): number {
  let total = 0;
  let squares = 0;
  for (let at = 0; at < a.length; at++) {
    const gap = a[at] - b[at];
    total += gap;
    squares += gap * gap;
  }
  return Math.sqrt(Math.max(squares / a.length - (total / a.length) ** 2, 0));
}
