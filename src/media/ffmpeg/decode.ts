import { packAsMatroska, trackCount } from '../container/pack.js';
import type { Spliced } from '../container/types.js';
import { frameBytes, type Decoded, type Output, type Window } from '../decoder.js';
import { MAX_DURATION_SECONDS } from '../limits.js';
import { cropOptions, ffmpegArguments, passthroughOptions, type Endpoint } from './arguments.js';
import { hasComplaints, knownFailure, runFailure } from './failures.js';
import { pictureFilters, turnsInFilters } from './filters.js';
import { blockReader } from './frame-stream.js';
import { LIMIT_OPTIONS, withInput, type Input } from './input.js';
import { runProcess } from './process.js';
import { soundInputs, soundRounds, type SoundPiece } from './sound.js';
import type { Source } from './source.js';
import { LEAD_SECONDS, pictureTiming, streamName } from './timing.js';

/** The inputs that give pictures. */
interface PictureInputs {
  inputs: Endpoint[];
  streams: string[];
  /** Of the streams. */
  count: number;
  extraInput: Buffer[] | number | undefined;
}

/** Below this rate, the gaps left by frames that are not decoded would show. */
const SKIPPING_FRAME_RATE = 20;

/**
 * Decodes windows of a file in one process. `canSkip` says whether its key frames keep their order when they are all
 * that the decoder gets.
 */
export async function decodeWindows(
  source: Source,
  windows: Window[],
  output: Output,
  canSkip?: () => Promise<boolean>,
): Promise<Decoded> {
  const passesKeys = windows.map(
    ({ frames }) => frames === 'keys' || (frames === 'first' && source.mended?.entry === 'top'),
  );
  // A hash's plan has asked already, and its look at the end of a file needs no exact times.
  const skipsToKeys = !passesKeys.includes(true) || output.forHash || ((await canSkip?.()) ?? true);
  const stream = streamName(source, source.layout?.streams?.video, source.info.stream);
  const timings = windows.map((window) => pictureTiming(source, window, output.forHash ?? false));
  return withInput(source.path, async (file) => {
    const inputs = windows.map(({ frames }, i) => {
      const keysOnly = passesKeys[i] ? skipsToKeys : frames === 'first';
      return {
        url: file.url,
        options: [...file.options, ...decoderOptions(source, output, keysOnly), ...timings[i].options],
      };
    });
    const streams = windows.flatMap((window, i) => [
      ...['-map', `${i}:${stream}`, `-filter:v:${i}`],
      (passesKeys[i] && !skipsToKeys ? 'select=key,' : '') + pictureFilters(source, window, timings[i], output),
    ]);
    const [sound, ...laterSound] = soundRounds(source, output.sound);
    const pictures = { inputs, streams, count: inputs.length, extraInput: file.descriptor };
    let decoded = await run(source, file, pictures, sound, output);
    for (const pieces of laterSound) {
      const next = await run(source, file, { ...pictures, inputs: [], streams: [], count: 0 }, pieces, output);
      if (!decoded.hadErrors && next.hadErrors) decoded = next;
    }
    return decoded;
  });
}

/** Decodes chosen packets, which keep their own times, from a pipe. */
export function decodePackets(
  source: Source,
  spliced: Spliced & { isCut?: boolean },
  stepSeconds: number,
  output: Output,
): Promise<Decoded> {
  const { packets, isCut } = spliced;
  const lateSeconds = Math.ceil(Math.max(-packets[0].seconds, 0));
  const stream = packAsMatroska(source.info, spliced, lateSeconds);
  // The stream's header says all that is needed, and looking further would decode the first frames twice.
  const format = ['-protocol_whitelist', 'pipe', '-f', 'matroska', '-nofind_stream_info', ...LIMIT_OPTIONS];
  const inputs = [{ url: 'pipe:3', options: [...format, ...decoderOptions(source, output, false)] }];
  const end = isCut ? source.info.durationSeconds! : MAX_DURATION_SECONDS;
  const kept = isCut || lateSeconds > 0 ? { start: 0, end } : undefined;
  const timing = { options: [], shiftSeconds: LEAD_SECONDS - lateSeconds, kept };
  const filters = pictureFilters(source, { startSeconds: 0, frames: 'all', stepSeconds }, timing, output);
  const streams = ['-map', '0:v', '-filter:v', filters];
  const pictures = { inputs, streams, count: trackCount(spliced), extraInput: stream };
  return withInput(source.path, async (file) => {
    const [sound] = soundRounds(source, output.sound);
    if (file.descriptor === undefined || sound.length === 0) return run(source, file, pictures, sound, output);
    // A file that can be named only by its descriptor cannot share a process with the pipe.
    await decodeWindows(source, [], output);
    return run(source, file, pictures, [], output);
  });
}

async function run(
  source: Source,
  file: Input,
  pictures: PictureInputs,
  sound: SoundPiece[],
  output: Output,
): Promise<Decoded> {
  const { path, tools, signal } = source;
  const { onFrame, readyForMore, lendsFrames } = output;
  const pictureStreams = pictures.count;
  const heard = soundInputs(source, file, sound, pictures.inputs.length);
  const options = [
    '-copyts',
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
  const shape = { pictureStreams, frameBytes: frameBytes(output.picture), path, lendsFrames };
  const onOutput = blockReader(shape, ({ stream, seconds, data }) => {
    if (stream < pictureStreams) onFrame({ stream, seconds: seconds - LEAD_SECONDS, pixels: data });
    else sound[stream - pictureStreams]?.onBlock(seconds - LEAD_SECONDS, data);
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

function decoderOptions(
  { info, tools, layout, mended }: Source,
  output: Output,
  keysOnly: boolean,
): (string | number)[] {
  const { fidelity = 'draft', checksPackets, deblocks, forHash } = output;
  // A raw stream has no duration and no times. ffmpeg counts its frames, so none may be missing.
  const skipsFrames =
    fidelity === 'draft' && info.durationSeconds !== undefined && info.frameRate >= SKIPPING_FRAME_RATE;
  return [
    ...['-threads', 1, ...(fidelity === 'full' || deblocks ? [] : ['-skip_loop_filter', 'all'])],
    // The MP4 reader then gives some key frames the delays of the frames that it passed over, which a hash can bear.
    ...(keysOnly && forHash && !checksPackets ? ['-discard:v', 'nokey'] : []),
    ...(keysOnly ? ['-skip_frame:v', 'nokey'] : skipsFrames ? ['-skip_frame:v', 'noref'] : []),
    // AVI and program streams store few showing times. A delayed key frame would get the time of the one after it.
    ...(keysOnly && layout?.reorders ? ['-fflags', '+genpts'] : []),
    ...(turnsInFilters(info) ? ['-noautorotate'] : []),
    ...cropOptions(tools.ffmpeg),
    // New filters would not know which section of the clock they are in.
    ...(mended ? ['-reinit_filter:v', 0] : []),
  ];
}
