import type { TrackInfo } from '../container/types.js';
import { SAMPLE_RATE, type Output, type Window } from '../decoder.js';
import { isBefore51 } from './arguments.js';
import type { Tool } from './tools.js';

/** Frames before a seek's target have negative times, which Matroska cannot carry. */
export const LEAD_SECONDS = 1;

const UPRIGHT: Record<number, string> = {
  0: 'null',
  90: 'transpose=clock',
  180: 'hflip,vflip',
  270: 'transpose=cclock',
};
/** Area averaging is the quickest way to a thumbnail, but blurs or steps when the size changes little. */
const SCALERS = { draft: 'area', 'every-frame': 'area', full: 'lanczos' };

/** Sound keeps its place in time through gaps and late starts, and comes half a second at a time. */
export const SOUND_FILTERS = [
  `aresample=${SAMPLE_RATE}:async=1:first_pts=0`,
  'aformat=sample_fmts=s16:channel_layouts=stereo',
  `asetnsamples=${SAMPLE_RATE / 2}:p=0`,
].join(',');

/** Whether quarter turns are left to the filters, where they turn a thumbnail and not every full frame. */
export function turnsInFilters({ rotation, flipped }: TrackInfo): boolean {
  return rotation in UPRIGHT && !flipped;
}

export function pictureFilters(
  { ffmpeg, info }: { ffmpeg: Tool; info: TrackInfo },
  { startSeconds, frames, stepSeconds }: Omit<Window, 'lengthSeconds'>,
  { picture: { width, height, colour, crop }, within, fidelity = 'draft' }: Output,
): string {
  const step = stepSeconds.toFixed(4);
  const isDue = `isnan(prev_selected_t)+gt(floor(t/${step}),floor(prev_selected_t/${step}))`;
  // After a seek, frames before the first key frame are grey or garbled.
  const isSound = startSeconds > 0 ? 'st(0,ld(0)+key)' : '1';
  const shifted = (seconds: number): string => (seconds + LEAD_SECONDS).toFixed(3);
  const isWithin = within?.map(({ start, end }) => `between(t,${shifted(start)},${shifted(end)})`).join('+') ?? '1';
  const picks = {
    steady: `fps=fps=${(1 / stepSeconds).toFixed(4)}:round=up:eof_action=pass`,
    all: `select='${isSound}*(${isWithin})*(${isDue})'`,
    keys: `select='${isDue}'`,
    first: 'trim=end_frame=1',
  };
  const shift = `setpts=PTS+${shifted(startSeconds)}/TB`;
  // In an old ffmpeg, setpts leaves the end of the stream where it was, and an fps after it drops the last frame.
  const shiftsLate = frames === 'steady' && isBefore51(ffmpeg);
  const turn = turnsInFilters(info) ? UPRIGHT[info.rotation] : 'null';
  const shape = [`scale=${width}:${height}:flags=${SCALERS[fidelity]}`, `format=${colour ? 'yuv420p' : 'gray'}`];
  const cut = crop ? [`crop=iw*${crop.width}:ih*${crop.height}:iw*${crop.left}:ih*${crop.top}:exact=1`] : [];
  return [
    ...(shiftsLate ? [picks[frames], 'settb=AVTB', shift] : [shift, picks[frames]]),
    ...(width === height && !crop ? [...shape, turn] : [turn, ...cut, ...shape]),
    'setsar=1',
  ].join(',');
}
