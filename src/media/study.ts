import type { Inspection } from './container/inspect.js';
import type { IndexedTrack, TrackInfo } from './container/types.js';
import { hasLeadingFrames, measure, type Measurement } from './ffmpeg/measure.js';
import { probe, type Job, type Probe } from './ffmpeg/probe.js';
import type { Source } from './ffmpeg/source.js';
import { checkPictureSize } from './limits.js';

/** What is known of an open file. It grows as ffprobe is asked, which is only when needed and once for each thing. */
export interface Study {
  source: Source;
  /** Dropped if the clock proves broken, since its times are the clock's. */
  track: IndexedTrack | undefined;
  measureDuration(): Promise<number>;
  skipsToKeys(): Promise<boolean>;
}

/** Going through the packets of a file of this size costs about as much as starting ffprobe does. */
const SMALL_BYTES = 32e6;
/** Their frames are counted and carry no time, so their clocks cannot break. */
const UNTIMED_FORMATS = ['avi', 'mxf', 'dv', 'gif', 'apng', 'yuv4mpegpipe', 'h264', 'hevc', 'mpegvideo', 'mjpeg'];
/** These order their frames by a counter of a few bits, which runs over between key frames. */
const COUNTING_CODECS = ['h264', 'hevc'];

export async function studyFile(job: Job, bytes: number, inspection: Inspection): Promise<Study> {
  const { track, clock } = inspection;
  const probed = once(async () => {
    const { info, layout } = await probe(job);
    return { info: { ...info, pixelAspect: inspection.pixelAspect ?? info.pixelAspect }, layout };
  });
  const { info, layout } = track ? { info: await indexedInfo(track, probed), layout: undefined } : await probed();
  checkPictureSize(info.width, info.height, job.path);

  const study: Study = {
    source: { ...job, info, layout, mended: undefined },
    track,
    measureDuration: once(async () => {
      const found = await probed();
      const measurement = await measure(job, found);
      const { mended, durationSeconds } = measurement;
      if (mended) study.source = { ...job, info: mendedInfo(found, measurement), layout: found.layout, mended };
      if (mended) study.track = undefined;
      return durationSeconds;
    }),
    skipsToKeys: once(async () => {
      if (!COUNTING_CODECS.includes(info.codec)) return true;
      const { layout, mended } = study.source;
      const third = (layout?.origin ?? 0) + (info.durationSeconds ?? 0) / 3;
      return !(await hasLeadingFrames(job, info.stream, mended || !info.durationSeconds ? undefined : third));
    }),
  };
  const isWorthMeasuring = bytes <= SMALL_BYTES && layout && !UNTIMED_FORMATS.includes(layout.format);
  if (clock === 'suspect' || (clock === 'unknown' && isWorthMeasuring)) await study.measureDuration();
  return study;
}

/** A hash's bins follow from the duration to the millisecond, and the stored ones went by ffprobe's guess at the rate. */
async function indexedInfo({ info, guessesRate }: IndexedTrack, probed: () => Promise<Probe>): Promise<TrackInfo> {
  if (!guessesRate) return info;
  const { frameRate } = (await probed()).info;
  return { ...info, frameRate, durationSeconds: info.durationSeconds! - 1 / info.frameRate + 1 / frameRate };
}

function mendedInfo({ info, layout }: Probe, { durationSeconds, frames }: Measurement): TrackInfo {
  // MP4 states no rate. Its frames are counted over its duration, leaps and all.
  const frameRate = layout.format === 'mov' ? frames / durationSeconds : info.frameRate;
  return { ...info, durationSeconds, durationIsExact: true, frameRate };
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
