import type { TrackInfo } from '../container/types.js';
import type { PacketSummary } from '../decoder.js';
import { ffmpegArguments } from './arguments.js';
import { runFailure } from './failures.js';
import { withInput } from './input.js';
import { lineReader } from './line-stream.js';
import type { Job } from './probe.js';
import { runProcess } from './process.js';

/** MurmurHash3 has 128 bits and keeps up with any disk. Nobody forges a video's packets to lose their own file. */
const FORMAT = ['-c', 'copy', '-copyinkf', '-f', 'framehash', '-hash', 'murmur3', '-flush_packets', 0];

export function listPackets(
  { path, tools, signal }: Job,
  info: TrackInfo,
  onPacket: (packet: PacketSummary) => void,
): Promise<void> {
  const tickSeconds: number[] = [];
  const onOutput = lineReader((line) => {
    if (line.startsWith('#')) {
      const [, stream, above, below] = /^#tb (\d+): (\d+)\/(\d+)/.exec(line)?.map(Number) ?? [];
      if (below) tickSeconds[stream] = above / below;
      return;
    }
    const [number, decodedAt, shownAt, , bytes, digest] = line.split(',');
    const [stream, ticks] = [Number(number), Number(shownAt)];
    const seconds = (Number.isSafeInteger(ticks) ? ticks : Number(decodedAt)) * tickSeconds[stream];
    if (digest !== undefined) onPacket({ stream, seconds, bytes: Number(bytes), digest: digest.trim() });
  });
  return withInput(path, async ({ url, options, descriptor }) => {
    const outputs = [{ url: 'pipe:1', options: ['-map', `0:${info.stream}`, '-map', '0:a?', ...FORMAT] }];
    const args = ffmpegArguments({ inputs: [{ url, options }], outputs });
    const result = await runProcess(tools.ffmpeg.path, args, { path, signal, onOutput, extraInput: descriptor });
    if (result.exitCode !== 0) throw runFailure(result, { url, path }, ['DECODE_FAILED', 'it cannot be read through']);
  });
}
