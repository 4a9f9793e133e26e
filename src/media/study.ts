import type { Inspection } from './container/inspect.js';
import type { Header, IndexedTrack, TrackInfo } from './container/types.js';
import { hasLeadingFrames, measure, type Measurement } from './ffmpeg/measure.js';
import { probe, type Job } from './ffmpeg/probe.js';
import type { Source } from './ffmpeg/source.js';
import { checkPictureSize } from './limits.js';

/** What is known of an open file. It grows as ffprobe is asked, which is only when needed and once for each thing. */
export interface Study {
  source: Source;
  /** These two are dropped if the clock proves broken, since their times are the clock's. */
  track: IndexedTrack | undefined;
  keysNear: Header['keysNear'];
  measureDuration(): Promise<number>;
  skipsToKeys(): Promise<boolean>;
}

/** Gives what an earlier opening of the same file found under this name, or else reads it. */
export type Recall = <T>(name: string, read: () => Promise<T>) => Promise<T>;

/** Going through the packets of a file of this size costs about as much as starting ffprobe does. */
const SMALL_BYTES = 32e6;
/** Their frames are counted and carry no time, so their clocks cannot break. */
const UNTIMED_FORMATS = ['avi', 'mxf', 'dv', 'gif', 'apng', 'yuv4mpegpipe', 'h264', 'hevc', 'mpegvideo', 'mjpeg'];
/** These order their frames by a counter of a few bits, which runs over between key frames. */
const COUNTING_CODECS = ['h264', 'hevc'];

export async function studyFile(
  job: Job,
  bytes: number,
  inspection: Inspection,
  recall: Recall = (_, read) => read(),
): Promise<Study> {
  const { track, header, clock } = inspection;
  const probed = once(async () => {
    const { info, layout } = await recall('header', () => probe(job));
    return { info: { ...info, pixelAspect: inspection.pixelAspect ?? info.pixelAspect }, layout };
  });
  const { info, layout } = track
    ? { info: await indexedInfo(track, probed), layout: undefined }
    : (header ?? (await probed()));
  checkPictureSize(info.width, info.height, job.path);

  const study: Study = {
    source: { ...job, info, layout, mended: undefined },
    track,
    keysNear: header?.keysNear,
    measureDuration: once(async () => {
      const found = await probed();
      const measurement = await recall('clock', () => measure(job, found));
      const { mended, durationSeconds } = measurement;
      if (mended) study.source = { ...job, info: mendedInfo(found, measurement), layout: found.layout, mended };
      if (mended) study.track = study.keysNear = undefined;
      return durationSeconds;
    }),
    skipsToKeys: once(async () => {
      if (!COUNTING_CODECS.includes(info.codec)) return true;
      const { layout, mended } = study.source;
      const third = (layout?.origin ?? 0) + (info.durationSeconds ?? 0) / 3;
      const from = mended || !info.durationSeconds ? undefined : third;
      return !(await recall(`leading frames from ${from}`, () => hasLeadingFrames(job, info.stream, from)));
    }),
  };
  const isWorthMeasuring = bytes <= SMALL_BYTES && layout && !UNTIMED_FORMATS.includes(layout.format);
  if (clock === 'suspect' || (clock === 'unknown' && isWorthMeasuring)) await study.measureDuration();
  return study;
}

/** A hash's bins follow from the duration to the millisecond, and the stored ones went by ffprobe's guess at the rate. */
async function indexedInfo({ info, guessesRate }: IndexedTrack, probed: () => Promise<Header>): Promise<TrackInfo> {
  if (!guessesRate) return info;
  const { frameRate } = (await probed()).info;
  return { ...info, frameRate, durationSeconds: info.durationSeconds! - 1 / info.frameRate + 1 / frameRate };
}

function mendedInfo({ info, layout }: Header, { durationSeconds, frames }: Measurement): TrackInfo {
  // MP4 states no rate. Its frames are counted over its duration, leaps and all.
  const frameRate = layout.format === 'mov' ? frames / durationSeconds : info.frameRate;
  return { ...info, durationSeconds, durationIsExact: true, frameRate };
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
