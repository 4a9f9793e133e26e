import { mainVideo, type VideoCandidate } from '../container/main-video.js';
import type { Header, Layout, StreamName, TrackInfo } from '../container/types.js';
import { VidtwinError } from '../../util/errors.js';
import { knownFailure, runFailure } from './failures.js';
import { withInput } from './input.js';
import { MAX_DURATION_SECONDS, MAX_PROBE_BYTES } from '../limits.js';
import { runForOutput } from './process.js';
import type { Tools } from './tools.js';

/** A file, and what is needed to run the tools on it. */
export interface Job {
  path: string;
  tools: Tools;
  signal: AbortSignal | undefined;
}

interface Stream extends StreamName {
  start_time?: string;
  has_b_frames?: number;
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
  format?: { format_name?: string; start_time?: string; duration?: string };
}

const ENTRIES = [
  'format=format_name,start_time,duration',
  'stream=index,id,start_time,has_b_frames,codec_type,codec_name,width,height,sample_aspect_ratio,avg_frame_rate,r_frame_rate,duration,nb_frames,color_transfer',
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

export async function probe(job: Job): Promise<Header> {
  const { path } = job;
  const { streams = [], format } = await runProbe<Probed>(job, ENTRIES);
  const count = (type: string): number => streams.filter((stream) => stream.codec_type === type).length;
  const videos = streams.filter((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  const video = mainVideo(videos, candidate);
  if (!video)
    throw new VidtwinError('NOT_VIDEO', count('audio') ? 'audio only, no video track' : 'no video track', { path });

  const seconds = [video.duration, format?.duration]
    .map(Number)
    .find((value) => value > 0 && value <= MAX_DURATION_SECONDS);
  const rates = [video.avg_frame_rate, video.r_frame_rate].map(ratio);
  const info: TrackInfo = {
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
  const origin = Number(format?.start_time) || 0;
  const videoOrigin = Math.max(Number(video.start_time ?? origin), origin);
  const sound = streams.filter((stream) => stream.codec_type === 'audio');
  const demuxer = format?.format_name?.split(',')[0] ?? '';
  const reorders = Boolean(video.has_b_frames);
  return { info, layout: { format: demuxer, origin, videoOrigin, reorders, streams: { video, sound } } };
}

/** Transport and program streams, which can be read from any byte. */
export function isMpegStream({ format }: Layout): boolean {
  return format === 'mpegts' || format === 'mpeg';
}

/** In formats whose clock may break, ffmpeg counts from the start of the tracks that it reads, and not of the file. */
export function startsAtItsTracks(layout: Layout): boolean {
  return isMpegStream(layout) || ['ogg', 'live_flv', 'm4v', 'ty', 'dhav'].includes(layout.format);
}

function parse(output: Buffer, path: string): Probed {
  try {
    return (JSON.parse(output.toString()) as Probed | null) ?? {};
  } catch (cause) {
    throw new VidtwinError('CRASHED', 'ffprobe gave an answer that is not JSON', { path, cause });
  }
}

function candidate(video: Stream): VideoCandidate {
  const { codec_name: codec = '', width = 0, height = 0, disposition } = video;
  const [frames, seconds] = [Number(video.nb_frames), Number(video.duration)];
  return { codec, frames, seconds, pixels: width * height, isDefault: disposition?.default === 1 };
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
