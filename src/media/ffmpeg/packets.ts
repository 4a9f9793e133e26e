import { clockReader, type MendedClock } from '../clock/sections.js';
import type { PacketSummary } from '../decoder.js';
import { ffmpegArguments } from './arguments.js';
import { runFailure } from './failures.js';
import { withInput } from './input.js';
import { lineReader } from './line-stream.js';
import { probePackets } from './probe-packets.js';
import { runProcess } from './process.js';
import type { Source } from './source.js';
import { LEAD_SECONDS, wholeTiming } from './timing.js';

/** MurmurHash3 has 128 bits and keeps up with any disk. Nobody forges a video's packets to lose their own file. */
const HASH = 'murmur3';
const FORMAT = ['-copyts', '-c', 'copy', '-copyinkf', '-f', 'framehash', '-hash', HASH, '-flush_packets', 0];

export function listPackets(source: Source, onPacket: (packet: PacketSummary) => void): Promise<void> {
  const { path, tools, signal, info, mended } = source;
  if (mended) return listMended(source, mended, onPacket);
  const tickSeconds: number[] = [];
  const onOutput = lineReader((line) => {
    if (line.startsWith('#')) {
      const [, stream, above, below] = /^#tb (\d+): (\d+)\/(\d+)/.exec(line)?.map(Number) ?? [];
      if (below) tickSeconds[stream] = above / below;
      return;
    }
    const [number, decodedAt, shownAt, , bytes, digest] = line.split(',');
    const [stream, ticks] = [Number(number), Number(shownAt)];
    const seconds = (Number.isSafeInteger(ticks) ? ticks : Number(decodedAt)) * tickSeconds[stream] - LEAD_SECONDS;
    if (digest !== undefined) onPacket({ stream, seconds, bytes: Number(bytes), digest: digest.trim() });
  });
  return withInput(path, async ({ url, options, descriptor }) => {
    const inputs = [{ url, options: [...options, ...wholeTiming(source).options] }];
    const outputs = [{ url: 'pipe:1', options: ['-map', `0:${info.stream}`, '-map', '0:a?', ...FORMAT] }];
    const args = ffmpegArguments({ inputs, outputs });
    const result = await runProcess(tools.ffmpeg.path, args, { path, signal, onOutput, extraInput: descriptor });
    if (result.exitCode !== 0) throw runFailure(result, { url, path }, ['DECODE_FAILED', 'it cannot be read through']);
  });
}

function listMended(source: Source, mended: MendedClock, onPacket: (packet: PacketSummary) => void): Promise<void> {
  const { video, sound } = source.layout!.streams!;
  const tracks = [video, ...sound].map(({ index }) => ({ index, read: clockReader(mended), seconds: 0 }));
  return probePackets(source, ['-show_data_hash', HASH], ({ stream: index, shownAt, decodedAt, bytes, digest }) => {
    const stream = tracks.findIndex((track) => track.index === index);
    if (stream < 0) return;
    const [track, clock] = [tracks[stream], shownAt ?? decodedAt];
    if (clock !== undefined) track.seconds = track.read(clock);
    onPacket({ stream, seconds: track.seconds, bytes, digest });
  });
}
