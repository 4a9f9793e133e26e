import type { TrackInfo } from '../container/types.js';
import { VidtwinError } from '../../util/errors.js';
import { knownFailure, runFailure } from './failures.js';
import { withInput } from './input.js';
import { MAX_DURATION_SECONDS, MAX_PROBE_BYTES } from '../limits.js';
import { lineReader } from './line-stream.js';
import { runForOutput, runProcess } from './process.js';
import type { Tools } from './tools.js';

/** A file, and what is needed to run the tools on it. */
export interface Job {
  path: string;
  tools: Tools;
  signal: AbortSignal | undefined;
}

interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  width?: number;
  height?: number;
  sample_aspect_ratio?: string;
  avg_frame_rate?: string;
  r_frame_rate?: string;
  duration?: string;
  nb_frames?: string;
  color_transfer?: string;
  disposition?: { default?: number; attached_pic?: number };
  side_data_list?: { rotation?: number; displaymatrix?: string }[];
}

interface Probed {
  streams?: Stream[];
  format?: { duration?: string };
}

const ENTRIES = [
  'format=duration',
  'stream=index,codec_type,codec_name,width,height,sample_aspect_ratio,avg_frame_rate,r_frame_rate,duration,nb_frames,color_transfer',
  'stream_disposition=default,attached_pic',
  'stream_side_data_list',
].join(':');
const HDR_TRANSFERS = ['smpte2084', 'arib-std-b67'];
/** Containers with no fixed rate report their clock, such as 1000 or 90000, in its place. */
const HIGHEST_FRAME_RATE = 480;
const USUAL_FRAME_RATE = 30;

/** Asks ffprobe for some entries, as JSON. */
export function runProbe<T>({ path, tools, signal }: Job, entries: string): Promise<T> {
  return withInput(path, async ({ url, options, descriptor }) => {
    const args = ['-v', 'error', ...options, '-threads', '1', '-show_entries', entries, '-of', 'json', '-i', url];
    const limits = { maxBytes: MAX_PROBE_BYTES, extraInput: descriptor };
    const result = await runForOutput(tools.ffprobe.path, args, { path, signal, ...limits });
    if (result.exitCode !== 0) throw runFailure(result, { url, path }, ['NOT_VIDEO', 'not a video that ffmpeg knows']);
    const refusal = knownFailure(result.stderrTail, url, path);
    if (refusal?.code === 'LIMIT_EXCEEDED') throw refusal;
    return parse(result.stdout, path) as T;
  });
}

export async function probe(job: Job): Promise<TrackInfo> {
  const { path } = job;
  const { streams = [], format } = await runProbe<Probed>(job, ENTRIES);
  const count = (type: string): number => streams.filter((stream) => stream.codec_type === type).length;
  const video = mainVideo(streams);
  if (!video)
    throw new VidtwinError('NOT_VIDEO', count('audio') ? 'audio only, no video track' : 'no video track', { path });

  const seconds = [video.duration, format?.duration]
    .map(Number)
    .find((value) => value > 0 && value <= MAX_DURATION_SECONDS);
  const rates = [video.avg_frame_rate, video.r_frame_rate].map(ratio);
  return {
    stream: String(video.index),
    codec: video.codec_name ?? 'unknown',
    width: video.width ?? 0,
    height: video.height ?? 0,
    pixelAspect: ratio(video.sample_aspect_ratio) || 1,
    ...display(video),
    durationSeconds: seconds,
    durationIsExact: false,
    frameRate: rates.find((rate) => rate > 0 && rate <= HIGHEST_FRAME_RATE) ?? USUAL_FRAME_RATE,
    hdr: HDR_TRANSFERS.includes(video.color_transfer ?? ''),
    audioTracks: count('audio'),
    subtitleTracks: count('subtitle'),
  };
}

/** The true length of a track, from the times of all its packets. It reads the whole file but decodes nothing. */
export async function measureDuration({ path, tools, signal }: Job, info: TrackInfo): Promise<number> {
  let [first, last, packets] = [Infinity, -Infinity, 0];
  const onOutput = lineReader((line) => {
    const seconds = line.split(',').map(parseFloat).find(Number.isFinite);
    if (seconds !== undefined) [first, last] = [Math.min(first, seconds), Math.max(last, seconds)];
    packets++;
  });
  await withInput(path, async ({ url, options, descriptor }) => {
    const entries = ['-select_streams', info.stream, '-show_entries', 'packet=pts_time,dts_time', '-of', 'csv=p=0'];
    const args = ['-v', 'error', ...options, ...entries, '-i', url];
    const result = await runProcess(tools.ffprobe.path, args, { path, signal, onOutput, extraInput: descriptor });
    if (result.exitCode !== 0) throw runFailure(result, { url, path }, ['DECODE_FAILED', 'it cannot be read through']);
  });
  const seconds = last > first ? last - first + 1 / info.frameRate : Math.max(packets, 1) / info.frameRate;
  return Math.min(seconds, MAX_DURATION_SECONDS);
}

function parse(output: Buffer, path: string): Probed {
  try {
    return (JSON.parse(output.toString()) as Probed | null) ?? {};
  } catch (cause) {
    throw new VidtwinError('CRASHED', 'ffprobe gave an answer that is not JSON', { path, cause });
  }
}

/** What a player would show: never cover art, and a track of stills only when nothing moves. */
function mainVideo(streams: Stream[]): Stream | undefined {
  const videos = streams.filter((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  const most = (field: 'nb_frames' | 'duration'): number =>
    Math.max(...videos.map((video) => Number(video[field]) || 0));
  const isStills = (video: Stream): boolean =>
    Number(video.nb_frames) < most('nb_frames') / 8 ||
    Number(video.duration) < most('duration') / 2 ||
    ['png', 'bmp', 'mjpeg'].includes(video.codec_name ?? '');
  const area = ({ width = 0, height = 0 }: Stream): number => width * height;
  const isDefault = (video: Stream): number => video.disposition?.default ?? 0;
  return videos.sort((a, b) => +isStills(a) - +isStills(b) || isDefault(b) - isDefault(a) || area(b) - area(a))[0];
}

function display({ side_data_list: sideData = [] }: Stream): Pick<TrackInfo, 'rotation' | 'flipped'> {
  const { rotation = 0, displaymatrix = '' } = sideData.find((entry) => entry.rotation !== undefined) ?? {};
  const [a, b, , c, d] = displaymatrix.replace(/\w+:/g, '').trim().split(/\s+/).map(Number);
  return { rotation: (((Math.round(-rotation) || 0) % 360) + 360) % 360, flipped: a * d - b * c < 0 };
}

function ratio(text = ''): number {
  const [above, below] = text.split(/[:/]/).map(Number);
  return below > 0 ? above / below : 0;
}
