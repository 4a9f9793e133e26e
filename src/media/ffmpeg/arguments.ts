import ffmpeg from 'fluent-ffmpeg';
import type { Tool } from './tools.js';

export interface Endpoint {
  url: string;
  options: (string | number)[];
}

const GLOBAL_OPTIONS = ['-nostdin', '-hide_banner', '-v', 'error'];

/** Builds a command line. fluent-ffmpeg does only this: its own way of running ffmpeg loses output and kills. */
export function ffmpegArguments({ inputs, outputs }: { inputs: Endpoint[]; outputs: Endpoint[] }): string[] {
  const command = ffmpeg();
  // Given as several arguments, options stay whole. A single one would be split at a space.
  const whole = (options: Endpoint['options']): string[] => options.map(String);
  for (const { url, options } of inputs) {
    command.input(url);
    if (options.length > 0) command.inputOptions(...whole(options));
  }
  for (const { url, options } of outputs) {
    command.output(url);
    if (options.length > 0) command.outputOptions(...whole(options));
  }
  return [...GLOBAL_OPTIONS, ...command._getArguments()];
}

/** Keeps each frame with its own time. `-fps_mode` came with ffmpeg 5.1, and later versions drop `-vsync`. */
export function passthroughOptions(tool: Tool): string[] {
  return [isBefore51(tool) ? '-vsync' : '-fps_mode', 'passthrough'];
}

export function isBefore51({ libavformat: [major, minor] }: Tool): boolean {
  return major < 59 || (major === 59 && minor < 27);
}

/** From 7.1, ffmpeg cuts off the edges that a container says to hide. Every version must give the same picture. */
export function cropOptions({ libavformat: [major, minor] }: Tool): string[] {
  return major > 61 || (major === 61 && minor >= 7) ? ['-apply_cropping', 'codec'] : [];
}
