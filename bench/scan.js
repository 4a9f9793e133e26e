// Benchmarks on a folder of your own videos.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findTools } from '../dist/media/ffmpeg/tools.js';
import { CLI, median, RUNS, timed, timeNode } from './measure.js';

/** Cold scans, alternating with `node <script> <method> <folder>` for each method. Both get the same ffmpeg. */
export async function coldScan(folder, script, ...methods) {
  const { ffmpeg, ffprobe } = await findTools();
  const env = { FFMPEG: ffmpeg.path, FFPROBE: ffprobe.path };
  const rounds = Array.from({ length: RUNS }, () => [
    timeScan(folder),
    ...methods.map((method) => timeNode([script, method, folder], env)),
  ]);
  const secondsOf = (i) => median(rounds.map((round) => round[i].seconds));
  const peak = Math.max(...rounds.map(([own]) => own.peakMB));
  console.log(`Cold scan of ${folder} with ffmpeg ${ffmpeg.version}: ${secondsOf(0).toFixed(2)} s, peak ${peak} MB`);
  const share = median(rounds.map(([own]) => own.mainShare));
  if (share) console.log(`  the main thread takes ${(100 * share).toFixed(1)}% of the processor time`);
  methods.forEach((method, i) =>
    console.log(`  ${(secondsOf(0) / secondsOf(i + 1)).toFixed(2)} of ${method} (${secondsOf(i + 1).toFixed(2)} s)`),
  );
}

/** A cold scan with --parts, beside ffmpeg decoding each file in turn on all cores. */
export async function indexParts(folder) {
  const { ffmpeg } = await findTools();
  const decode = (name) =>
    execFileSync(ffmpeg.path, [
      '-nostdin',
      '-v',
      'error',
      '-i',
      `file:${join(folder, name)}`,
      '-an',
      '-f',
      'null',
      '-',
    ]);
  const rounds = Array.from({ length: RUNS }, () => [
    timeScan(folder, '--parts'),
    timed(() => readdirSync(folder).forEach(decode)),
  ]);
  const [own, plain] = [0, 1].map((i) => median(rounds.map((round) => round[i].seconds)));
  console.log(`Scan of ${folder} with --parts: ${own.toFixed(1)} s, peak ${rounds[0][0].peakMB} MB`);
  console.log(`  ${(own / plain).toFixed(2)} of a plain decode (${plain.toFixed(1)} s)`);
}

export function timeScan(folder, ...flags) {
  return timeNode([CLI, 'scan', folder, '--no-cache', '--quiet', '--format', 'json', ...flags]);
}
