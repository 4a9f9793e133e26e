import { VidtwinError } from '../../util/errors.js';
import { runFailure } from './failures.js';
import type { ToolName } from './locate.js';
import { runForOutput } from './process.js';

/** One H.264 frame of 32 by 16 pixels, black on the left and white on the right. */
const FRAME = Buffer.from('AAAAAWdCwArZC7ARAAADAAEAAAMAMg8SJkgAAAABaMuBssgAAAFliIQ/JigACX3JigACvlg=', 'base64');
const INPUT = 'pipe:3';
const MAX_OUTPUT_BYTES = 4096;
/** Of 255. Scalers blur the edge between the halves, each in its own way. */
const SHADE_SLACK = 64;

const TRIALS: Record<ToolName, { args: string; isRight: (output: Buffer) => boolean }> = {
  ffmpeg: {
    args: '-vf scale=2:1:flags=area -pix_fmt gray -f rawvideo pipe:1',
    isRight: (shades) => shades.length === 2 && shades[0] < SHADE_SLACK && shades[1] > 255 - SHADE_SLACK,
  },
  ffprobe: {
    args: '-show_entries stream=width,height -of csv=p=0',
    isRight: (text) => text.toString().startsWith('32,16'),
  },
};

/** Has the program at `path` read a known frame, which answering `-version` does not prove that it can. */
export async function decodeTestFrame(name: ToolName, path: string, signal?: AbortSignal): Promise<void> {
  const { args, isRight } = TRIALS[name];
  const run = await runForOutput(path, ['-v', 'error', '-f', 'h264', '-i', INPUT, ...args.split(' ')], {
    extraInput: [FRAME],
    maxBytes: MAX_OUTPUT_BYTES,
    path,
    signal,
  });
  if (run.exitCode !== 0) throw runFailure(run, { url: INPUT, path }, ['DECODE_FAILED', 'it gave an error']);
  if (!isRight(run.stdout)) throw new VidtwinError('DECODE_FAILED', 'it gave the wrong picture', { path });
}
