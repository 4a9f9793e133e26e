import { rounded } from '../../../util/range.js';
import { maxBy } from '../../../util/statistics.js';
import { MPEG_PERIOD_SECONDS } from '../../clock/sections.js';
import { fromUnits } from '../codec/bitstream.js';
import { mpegSequence } from '../codec/mpeg.js';
import type { Sequence } from '../codec/sequence.js';
import { startCodedUnits } from '../codec/units.js';
import { TICKS_PER_SECOND, type PesHeader } from '../pes.js';
import { expectPlain, type Header } from '../types.js';
import { pictureInfo } from './picture.js';

/** What one end of a transport or program stream holds of one track. */
export interface Elementary {
  times: NonNullable<PesHeader['times']>[];
  contents: Buffer[];
}

export type TrackKind = 'mpeg' | 'h264' | 'hevc' | 'sound' | 'subtitles' | 'data';

export interface Ends {
  format: 'mpegts' | 'mpeg';
  kinds: Map<number, TrackKind>;
  head: Map<number, Elementary>;
  tail: Map<number, Elementary>;
}

const VIDEO_KINDS: TrackKind[] = ['mpeg', 'h264', 'hevc'];
/** Times are rounded to a tick. */
const JITTER_TICKS = 2;
/** No video is shot at more frames a second than this and then interlaced. More are fields. */
const FASTEST_INTERLACED = 31;
/** ffmpeg gives negative times to a file that starts within a minute of where the clock runs over. */
const LATEST_START_SECONDS = MPEG_PERIOD_SECONDS - 120;
/** ffmpeg counts a file from its first subtitle or data only if that is this near to its first picture or sound. */
const TEXT_LEAD_SECONDS = 1;

export function onlyVideo(kinds: Ends['kinds']): number {
  const videos = [...kinds].filter(([, kind]) => VIDEO_KINDS.includes(kind));
  expectPlain(videos.length === 1, 'not one video');
  return videos[0][0];
}

export function describeEnds({ format, kinds, head, tail }: Ends): Header {
  const idsOf = (...wanted: TrackKind[]): number[] => [...kinds.keys()].filter((id) => wanted.includes(kinds.get(id)!));
  const [video, sounds] = [onlyVideo(kinds), idsOf('sound')];
  expectPlain(
    [...head.keys(), ...tail.keys()].every((id) => kinds.has(id)),
    'a track that is not listed',
  );
  const startOf = (id: number): number => (head.get(id)?.times[0]?.shownAt ?? Infinity) / TICKS_PER_SECOND;
  const starts = [video, ...sounds].map(startOf);
  expectPlain(Math.max(...starts) < LATEST_START_SECONDS, 'a track starts late');
  const textStart = Math.min(...idsOf('subtitles', 'data').map(startOf));
  const start = Math.min(...starts);

  const { times, contents } = head.get(video)!;
  const { codec, sequence, statedRate } = readSequence(kinds.get(video)!, Buffer.concat(contents));
  const packetRate = statedRate ?? rateOf(times);
  expectSteady(times, packetRate, format === 'mpegts');
  const last = maxBy(tail.get(video)?.times ?? [], ({ shownAt }) => shownAt);
  expectPlain(last && last.shownAt > times[0].shownAt, 'no end');
  const ticks = last.shownAt + Math.floor(TICKS_PER_SECOND / packetRate) - times[0].shownAt;
  return {
    info: {
      ...pictureInfo(sequence),
      codec,
      durationSeconds: rounded(ticks / TICKS_PER_SECOND, 6),
      frameRate: sequence?.hasFields && packetRate > FASTEST_INTERLACED ? packetRate / 2 : packetRate,
      audioTracks: sounds.length,
      subtitleTracks: idsOf('subtitles').length,
    },
    layout: {
      format,
      origin: rounded(textStart > start - TEXT_LEAD_SECONDS ? Math.min(start, textStart) : start, 6),
      videoOrigin: rounded(starts[0], 6),
      reorders: times.some(({ shownAt, decodedAt }) => shownAt !== decodedAt),
    },
  };
}

function readSequence(kind: TrackKind, stream: Buffer): { codec: string; sequence?: Sequence; statedRate?: number } {
  const units = startCodedUnits(stream);
  if (kind === 'h264' || kind === 'hevc') return { codec: kind, sequence: fromUnits(kind, units) };
  const { codec, frameRate, ...sequence } = mpegSequence(units);
  return { codec, sequence, statedRate: frameRate };
}

/** A whole number of packets a second, or NTSC's 1000 / 1001 of one. */
function rateOf(times: Elementary['times']): number {
  const rate = (TICKS_PER_SECOND * (times.length - 1)) / (times.at(-1)!.decodedAt - times[0].decodedAt);
  const whole = Math.round(rate);
  return maxBy([whole, (whole * 1000) / 1001], (usual) => -Math.abs(usual - rate))!;
}

/** A transport stream times every frame, and a program stream only some. */
function expectSteady(times: Elementary['times'], rate: number, timesAll: boolean): void {
  const period = TICKS_PER_SECOND / rate;
  const isOnTime = ({ decodedAt }: Elementary['times'][number], i: number): boolean => {
    const ticks = decodedAt - times[0].decodedAt;
    return Math.abs(ticks - period * (timesAll ? i : Math.round(ticks / period))) <= JITTER_TICKS;
  };
  expectPlain(times.length > 2 && times.every(isOnTime), 'an uneven frame rate');
}
