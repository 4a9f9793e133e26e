import type { Piscina } from 'piscina';
import { VidtwinError } from '../util/errors.js';
import type { Decoder } from '../media/decoder.js';
import { TIMELINE_FRAME_BYTES, TIMELINE_SIDE } from '../fingerprint/timeline-steps.js';
import { CUBE_FRAMES, encodeTimeline, FRAMES_PER_SECOND, HOP_FRAMES } from '../fingerprint/timeline-format.js';

/** Frames go to the pool half a minute at a time. Each batch repeats the end of the last, where cubes span both. */
const SHARED_FRAMES = CUBE_FRAMES - HOP_FRAMES;
const BATCH_FRAMES = 120 + SHARED_FRAMES;
/** ffmpeg waits while this many batches are unhashed, which bounds memory whichever of the two is faster. */
const MOST_WAITING_BATCHES = 3;
const OVERRUN_SECONDS = 1;

/** Makes a video's dense timeline in one streaming pass. */
export async function makeTimeline(decoder: Decoder, durationSeconds: number, pool: Piscina): Promise<Uint8Array> {
  // Where hashing had to measure the file, it may have found breaks in the clock, which this decoder must know too.
  if (!(Math.abs((decoder.info.durationSeconds ?? NaN) - durationSeconds) < OVERRUN_SECONDS))
    await decoder.measureDuration();
  const batches: Promise<Uint8Array>[] = [];
  let pixels = new Uint8Array(BATCH_FRAMES * TIMELINE_FRAME_BYTES);
  let [held, total, startSeconds] = [0, 0, 0];
  const send = (): void => {
    const full = pixels.subarray(0, held * TIMELINE_FRAME_BYTES);
    pixels = new Uint8Array(pixels.length);
    pixels.set(full.subarray(-SHARED_FRAMES * TIMELINE_FRAME_BYTES));
    held = SHARED_FRAMES;
    const batch = pool.run(full, { name: 'hashSteps', transferList: [full.buffer] }) as Promise<Uint8Array>;
    // If decoding fails first, nothing awaits the batch.
    batch.catch(() => {});
    batches.push(batch);
  };

  const lengthSeconds = durationSeconds + OVERRUN_SECONDS;
  const window = { startSeconds: 0, lengthSeconds, frames: 'steady', stepSeconds: 1 / FRAMES_PER_SECOND } as const;
  await decoder.decodeWindows([window], {
    picture: { width: TIMELINE_SIDE, height: TIMELINE_SIDE },
    forHash: true,
    readyForMore: () => batches.at(-MOST_WAITING_BATCHES),
    onFrame(frame) {
      if (total++ === 0) startSeconds = Math.max(frame.seconds, 0);
      if (total > 2 * lengthSeconds * FRAMES_PER_SECOND) {
        throw new VidtwinError('LIMIT_EXCEEDED', 'ffmpeg gave far more frames than its duration allows', {
          path: decoder.path,
        });
      }
      pixels.set(frame.pixels, held++ * TIMELINE_FRAME_BYTES);
      if (held === BATCH_FRAMES) send();
    },
  });
  if (held >= CUBE_FRAMES) send();
  return encodeTimeline(startSeconds, await Promise.all(batches));
}
