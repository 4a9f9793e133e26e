import { lengthOf } from '../../util/range.js';
import type { TrackInfo } from '../container/types.js';
import { frameBytes, type Decoded, type Output, type Window } from '../decoder.js';
import { ffmpegArguments, passthroughOptions, type Endpoint } from './arguments.js';
import { hasComplaints, knownFailure, runFailure } from './failures.js';
import { LEAD_SECONDS, pictureFilters, SOUND_FILTERS, turnsInFilters } from './filters.js';
import { blockReader } from './frame-stream.js';
import { LIMIT_OPTIONS, withInput, type Input } from './input.js';
import type { Job } from './probe.js';
import { runProcess } from './process.js';

export interface Source extends Job {
  info: TrackInfo;
  /** Its header describes every track, so ffmpeg need not decode frames to find out. */
  isIndexed: boolean;
}

/** The inputs that give pictures, one stream each. */
interface PictureInputs {
  inputs: Endpoint[];
  streams: string[];
  extraInput: Buffer[] | number | undefined;
}

/** Below this rate, the gaps left by frames that are not decoded would show. */
const SKIPPING_FRAME_RATE = 20;

/** Decodes windows of a file in one process. */
export function decodeWindows(source: Source, windows: Window[], output: Output): Promise<Decoded> {
  const { info, tools } = source;
  return withInput(source.path, (file) => {
    const inputs = windows.map(({ startSeconds, lengthSeconds, frames }) => ({
      url: file.url,
      options: [
        ...file.options,
        ...decoderOptions(info, output, frames === 'keys' || frames === 'first'),
        ...(startSeconds > 0 ? ['-noaccurate_seek', '-ss', startSeconds.toFixed(3)] : []),
        ...['-t', lengthSeconds.toFixed(3)],
      ],
    }));
    const streams = windows.flatMap((window, i) => [
      ...['-map', `${i}:${info.stream}`],
      ...[`-filter:v:${i}`, pictureFilters({ ...tools, info }, window, output)],
    ]);
    return run(source, file, { inputs, streams, extraInput: file.descriptor }, output);
  });
}

/** Decodes a Matroska stream of chosen packets, which keep their own times. */
export function decodePackets(source: Source, stream: Buffer[], stepSeconds: number, output: Output): Promise<Decoded> {
  const { info, tools } = source;
  // The stream's header says all that is needed, and looking further would decode the first frames twice.
  const format = ['-protocol_whitelist', 'pipe', '-f', 'matroska', '-nofind_stream_info', ...LIMIT_OPTIONS];
  const inputs = [{ url: 'pipe:3', options: [...format, ...decoderOptions(info, output, false)] }];
  const filters = pictureFilters({ ...tools, info }, { startSeconds: 0, frames: 'all', stepSeconds }, output);
  const pictures = { inputs, streams: ['-map', '0:0', '-filter:v', filters], extraInput: stream };
  return withInput(source.path, async (file) => {
    if (file.descriptor === undefined || !output.sound?.length) return run(source, file, pictures, output);
    // A file that can be named only by its descriptor cannot share a process with the pipe.
    await decodeWindows(source, [], output);
    return run(source, file, pictures, { ...output, sound: [] });
  });
}

async function run(source: Source, file: Input, pictures: PictureInputs, output: Output): Promise<Decoded> {
  const { path, tools, signal } = source;
  const { onFrame, readyForMore, sound = [] } = output;
  const pictureStreams = pictures.inputs.length;
  const heard = soundInputs(source, file, output, pictureStreams);
  const options = [
    ...pictures.streams,
    ...heard.streams,
    ...passthroughOptions(tools.ffmpeg),
    ...['-filter_threads', 1, '-threads', 1, '-c:v', 'rawvideo', '-enc_time_base:v', '1:1000', '-c:a', 'pcm_s16le'],
    ...['-map_metadata', -1, '-map_chapters', -1, '-max_muxing_queue_size', 4096],
    // A cluster for each frame, sent at once, so that a slow decode shows progress.
    ...['-f', 'matroska', '-write_crc32', 0, '-cluster_size_limit', 1, '-max_interleave_delta', 1],
  ];
  const inputs = [...pictures.inputs, ...heard.inputs];
  const args = ffmpegArguments({ inputs, outputs: [{ url: 'pipe:1', options }] });
  const shape = { pictureStreams, frameBytes: frameBytes(output.picture), path };
  const onOutput = blockReader(shape, ({ stream, seconds, data }) => {
    if (stream < pictureStreams) onFrame({ stream, seconds: seconds - LEAD_SECONDS, pixels: data });
    else sound[stream - pictureStreams]?.onSamples(new Int16Array(Uint8Array.from(data).buffer, 0, data.length >> 1));
  });
  const { extraInput } = pictures;
  const result = await runProcess(tools.ffmpeg.path, args, { path, signal, onOutput, readyForMore, extraInput });

  const { url } = inputs.at(-1)!;
  const hadErrors = result.exitCode !== 0 || hasComplaints(result.stderrTail);
  const failure = runFailure(
    result,
    { url, path },
    hadErrors ? ['DECODE_FAILED', 'it cannot be decoded'] : ['TOO_FEW_FRAMES', 'it has no frames'],
  );
  // Frames from a run that lost its disk or its life are not the file's frames, and must not be kept as its hash.
  const lostFile = knownFailure(result.stderrTail, url, path)?.code === 'UNREADABLE';
  if (lostFile || (result.exitCode !== 0 && failure.code !== 'DECODE_FAILED')) throw failure;
  return { hadErrors, failure };
}

/** One input for each range, whatever the number of tracks. They are numbered from `first`. */
function soundInputs(
  { isIndexed }: Source,
  file: Input,
  { sound = [] }: Output,
  first: number,
): { inputs: Endpoint[]; streams: string[] } {
  const ranges = [...new Set(sound.map(({ range }) => range))];
  const inputs = ranges.map((range) => ({
    url: file.url,
    options: [
      ...file.options,
      ...['-threads', 1, ...(isIndexed ? ['-nofind_stream_info'] : [])],
      ...(range.start > 0 ? ['-ss', range.start.toFixed(3)] : []),
      ...['-t', lengthOf(range).toFixed(3)],
    ],
  }));
  const streams = sound.flatMap(({ track, range }, i) => [
    ...['-map', `${first + ranges.indexOf(range)}:a:${track}`, `-filter:a:${i}`, SOUND_FILTERS],
  ]);
  return { inputs, streams };
}

function decoderOptions(info: TrackInfo, output: Output, keysOnly: boolean): (string | number)[] {
  const { fidelity = 'draft', threads = 1, checksPackets } = output;
  // A raw stream has no duration and no times. ffmpeg counts its frames, so none may be missing.
  const skipsFrames =
    fidelity === 'draft' && info.durationSeconds !== undefined && info.frameRate >= SKIPPING_FRAME_RATE;
  return [
    ...['-threads', threads, ...(fidelity === 'full' ? [] : ['-skip_loop_filter', 'all'])],
    ...(keysOnly && !checksPackets ? ['-discard:v', 'nokey'] : []),
    ...(keysOnly ? ['-skip_frame:v', 'nokey'] : skipsFrames ? ['-skip_frame:v', 'noref'] : []),
    ...(turnsInFilters(info) ? ['-noautorotate'] : []),
  ];
}
