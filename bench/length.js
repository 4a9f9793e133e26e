import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { hashVideo } from '../dist/index.js';
import { ffmpeg } from '../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../fixtures/videos.js';
import { inScratchFolder, median } from './measure.js';

const RUNS = 9;

/** Hashes a ten-minute file, and the same file ten times over, as MP4 and as Matroska. */
export function costOfLength(given) {
  return inScratchFolder(async (folder) => {
    const loop = async (source, times, name) => {
      await ffmpeg('-stream_loop', times - 1, '-i', `file:${source}`, '-c', 'copy', join(folder, name));
      return join(folder, name);
    };
    const options = {
      seconds: 12,
      fps: 30,
      size: '1920x1080',
      filter: 'noise=alls=5:allf=t',
      codec: [...h264(24), '-g', 120],
    };
    const source = given ?? (await loop(await makeVideo(join(folder, 'clip.mp4'), options), 50, 'source.mp4'));
    for (const extension of ['mp4', 'mkv']) {
      const files = [await loop(source, 1, `short.${extension}`), await loop(source, 10, `long.${extension}`)];
      const rounds = [];
      for (let run = 0; run < RUNS; run++) rounds.push([await costOf(files[0]), await costOf(files[1])]);
      const [short, long] = files.map((file, i) => {
        const [seconds, bytes] = ['seconds', 'bytes'].map((field) => median(rounds.map((round) => round[i][field])));
        return {
          seconds,
          text: `${seconds.toFixed(2)} s, ${(bytes / 1e6).toFixed(1)} of ${Math.round(statSync(file).size / 1e6)} MB read`,
        };
      });
      console.log(
        `${extension}: ${short.text}. Ten times as long: ${long.text}. Ratio ${(long.seconds / short.seconds).toFixed(2)}`,
      );
    }
  });
}

async function costOf(file) {
  const [start, before] = [performance.now(), bytesRead()];
  await hashVideo(file);
  return { seconds: (performance.now() - start) / 1000, bytes: bytesRead() - before };
}

/**
 * What Node's other threads have read, on Linux. Files are read there, and pipes on the main thread. ffmpeg gets
 * these files' frames through a pipe, and reads nothing of them itself.
 */
function bytesRead() {
  if (process.platform !== 'linux') return NaN;
  const threads = readdirSync('/proc/self/task').filter((id) => Number(id) !== process.pid);
  return threads.reduce((sum, id) => sum + Number(/\d+/.exec(readFileSync(`/proc/self/task/${id}/io`, 'latin1'))), 0);
}
