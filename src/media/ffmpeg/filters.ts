import type { Range } from '../../util/range.js';
import type { TrackInfo } from '../container/types.js';
import { SAMPLE_RATE, type Output, type Window } from '../decoder.js';
import { isBefore51 } from './arguments.js';
import type { Source } from './source.js';
import { LEAD_SECONDS, type Timing } from './timing.js';

const UPRIGHT: Record<number, string> = {
  0: 'null',
  90: 'transpose=clock',
  180: 'hflip,vflip',
  270: 'transpose=cclock',
};
/** Area averaging is the quickest way to a thumbnail, but blurs or steps when the size changes little. */
const SCALERS = { draft: 'area', 'every-frame': 'area', full: 'lanczos' };
/** Where the two matrices differ, ffmpeg 9 goes through RGB and gives other greys than the stored luma. */
const KEEP_MATRIX = 'in_color_matrix=bt601:out_color_matrix=bt601';
/** Sound is put back on its clock once it is this far off. ffmpeg's own 0.1 s is a jump that a comparison cannot follow. */
const SOUND_DRIFT_SECONDS = 0.02;

const late = (seconds: number, places = 3): string => (seconds + LEAD_SECONDS).toFixed(places);
const bounds = ({ start, end }: Range): string => `start=${late(start, 6)}:end=${late(end, 6)}`;

/** Sound keeps its place in time through gaps, and comes half a second at a time. */
export function soundFilters({ mending, kept }: Timing): string {
  return [
    ...(mending ? [`asetpts='${mending}'`] : []),
    `aresample=${SAMPLE_RATE}:async=1:min_hard_comp=${SOUND_DRIFT_SECONDS}`,
    'aformat=sample_fmts=s16:channel_layouts=stereo',
    `atrim=${bounds(kept!)}`,
    `asetnsamples=${SAMPLE_RATE / 2}:p=0`,
  ].join(',');
}

/** Whether quarter turns are left to the filters, where they turn a thumbnail and not every full frame. */
export function turnsInFilters({ rotation, flipped }: TrackInfo): boolean {
  return rotation in UPRIGHT && !flipped;
}

export function pictureFilters(
  source: Source,
  window: Omit<Window, 'lengthSeconds'>,
  { shiftSeconds, mending, kept }: Timing,
  output: Output,
): string {
  const pick = picking(window, output);
  const shift = `setpts=PTS+${shiftSeconds.toFixed(3)}/TB`;
  const trim = kept ? [`trim=${bounds(kept)}`] : [];
  // In an old ffmpeg, setpts leaves the end of the stream where it was. An fps after it then drops the last frame, or
  // repeats it without end.
  const isOld = window.frames === 'steady' && isBefore51(source.tools.ffmpeg);
  return [
    ...(mending ? [`setpts='${mending}'`] : []),
    ...(isOld ? [...trim, pick, 'settb=AVTB', shift, ...trim] : [shift, ...trim, pick]),
    ...shaping(source, output),
    'setsar=1',
  ].join(',');
}

function picking({ startSeconds, frames, stepSeconds }: Omit<Window, 'lengthSeconds'>, { within }: Output): string {
  const step = stepSeconds.toFixed(4);
  const isDue = `isnan(prev_selected_t)+gt(floor(t/${step}),floor(prev_selected_t/${step}))`;
  // After a seek, frames before the first key frame are grey or garbled.
  const isSound = startSeconds > 0 ? 'st(0,ld(0)+key)' : '1';
  const isWithin = within?.map(({ start, end }) => `between(t,${late(start)},${late(end)})`).join('+') ?? '1';
  return {
    steady: `fps=fps=${(1 / stepSeconds).toFixed(4)}:round=up:eof_action=pass`,
    all: `select='${isSound}*(${isWithin})*(${isDue})'`,
    keys: `select='${isDue}'`,
    first: 'trim=end_frame=1',
  }[frames];
}

function shaping({ info, mended }: Source, { picture, fidelity = 'draft' }: Output): string[] {
  const { width, height, colour, crop } = picture;
  const turn = turnsInFilters(info) ? UPRIGHT[info.rotation] : 'null';
  const scale = `scale=${width}:${height}:flags=${SCALERS[fidelity]}:${KEEP_MATRIX}`;
  const shape = colour ? [`${scale}:out_range=tv`, 'format=yuv420p'] : [scale, 'format=gray'];
  if (width === height && !crop) return [...shape, turn];
  const cut = crop ? [`crop=iw*${crop.width}:ih*${crop.height}:iw*${crop.left}:ih*${crop.top}:exact=1`] : [];
  // The filters that mend a clock are kept through a change of size, which only scale can follow.
  const steadied = mended && (crop || info.rotation) ? [`scale=${info.width}:${info.height}:${KEEP_MATRIX}`] : [];
  return [...steadied, turn, ...cut, ...shape];
}
