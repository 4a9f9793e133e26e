import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { withSound } from '../../hashing/listen.js';
import type { Frame, Output, PictureFormat } from '../../media/decoder.js';
import { decodeRanges } from '../../media/ranges.js';
import { contains, type Range } from '../../util/range.js';
import { isSmall, soundTracks } from './glimpses.js';
import type { Source } from './source.js';

/** A frame at full size, and how the frames around it change. */
export interface CloseUp {
  frame?: Frame;
  /** For each frame of the burst after the first: the seconds since the one before, and how far it differs from that. */
  steps: { seconds: number; change: number }[];
}

export interface CloseUpRequest {
  picture: PictureFormat;
  /** A few frames each. They must not overlap. */
  bursts: Range[];
  /** Of each burst, the frame with the highest merit is kept. */
  merit: (frame: Frame, burst: number) => number;
  /** Stretches to hear as well. */
  listenTo: Range[];
}

/** Differences between frames are taken at about this many points. */
const POINTS = 20_000;
const EVERY_FRAME_SECONDS = 0.002;

export async function readCloseUps(
  source: Source,
  { picture, bursts, merit, listenTo }: CloseUpRequest,
): Promise<{ closeUps: CloseUp[]; sound: SoundBands[] }> {
  let states: (CloseUp & { merit: number; last?: Frame })[] = [];
  const onFrame = (frame: Frame): void => {
    const burst = bursts.findIndex((range) => contains(range, frame.seconds));
    const state = states[burst];
    if (!state || frame.seconds <= (state.last?.seconds ?? -Infinity)) return;
    const { last } = state;
    if (last) state.steps.push({ seconds: frame.seconds - last.seconds, change: meanGap(frame.pixels, last.pixels) });
    state.last = frame;
    const value = merit(frame, burst);
    if (value > state.merit) Object.assign(state, { frame, merit: value });
  };
  const { bands } = await withSound(soundTracks(source, listenTo), (sound) => {
    states = bursts.map(() => ({ steps: [], merit: -Infinity }));
    const output: Output = { picture, fidelity: 'full', onFrame, sound };
    // Seeking in a file without an index can garble, and a small one is as soon decoded from its start.
    if (source.decoder.keySeconds || !isSmall(source))
      return decodeRanges(source.decoder, bursts, EVERY_FRAME_SECONDS, output);
    const lengthSeconds = Math.max(...bursts.map(({ end }) => end)) + 1;
    const window = { startSeconds: 0, lengthSeconds, frames: 'all', stepSeconds: EVERY_FRAME_SECONDS } as const;
    return source.decoder.decodeWindows([window], { ...output, within: bursts });
  });
  return { closeUps: states.map(({ frame, steps }) => ({ frame, steps })), sound: bands };
}

/** How far two frames differ, once any difference in brightness is taken out. */
export function meanGap(a: Uint8Array, b: Uint8Array): number {
  const stride = Math.max(Math.floor(a.length / POINTS), 1) | 1;
  let [total, squares, count] = [0, 0, 0];
  for (let at = 0; at < a.length; at += stride, count++) {
    total += a[at] - b[at];
    squares += (a[at] - b[at]) ** 2;
  }
  return Math.sqrt(Math.max(squares / count - (total / count) ** 2, 0));
}
