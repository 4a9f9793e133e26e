import type { Stamp } from '../clock/survey.js';
import { runFailure } from './failures.js';
import { withInput } from './input.js';
import { lineReader } from './line-stream.js';
import type { Job } from './probe.js';
import { runProcess } from './process.js';

export interface ProbedPacket extends Stamp {
  /** ffprobe's number for its stream. */
  stream: number;
  bytes: number;
  /** Empty unless `-show_data_hash` is among the options. */
  digest: string;
}

const ENTRIES = 'packet=stream_index,pts_time,dts_time,size,pos,flags,data_hash';

/** Goes through a file's packets with their times as they are stored, which ffmpeg itself would force to rise. */
export async function probePackets(
  { path, tools, signal }: Job,
  choices: string[],
  onPacket: (packet: ProbedPacket) => void,
): Promise<void> {
  let fields: Record<string, string> | undefined;
  const number = (text = ''): number | undefined => (/^-?\d/.test(text) ? Number(text) : undefined);
  const flush = (): void => {
    if (!fields) return;
    onPacket({
      stream: Number(fields.stream_index),
      shownAt: number(fields.pts_time),
      decodedAt: number(fields.dts_time),
      isKey: fields.flags?.startsWith('K') ?? false,
      position: number(fields.pos),
      bytes: Number(fields.size),
      digest: fields.data_hash?.split(':')[1] ?? '',
    });
  };
  // Side data breaks a packet's line in two, at a place that depends on the version.
  const onOutput = lineReader((line) => {
    for (const [, name, value] of line.matchAll(/(\w+)=([^|\r]*)/g)) {
      if (name === 'stream_index') {
        flush();
        fields = {};
      }
      if (fields) fields[name] = value;
    }
  });
  await withInput(path, async ({ url, options, descriptor }) => {
    const args = ['-v', 'error', ...options, ...choices, '-show_entries', ENTRIES, '-of', 'compact', '-i', url];
    const result = await runProcess(tools.ffprobe.path, args, { path, signal, onOutput, extraInput: descriptor });
    if (result.exitCode !== 0) throw runFailure(result, { url, path }, ['DECODE_FAILED', 'it cannot be read through']);
  });
  flush();
}
