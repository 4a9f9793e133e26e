import { inspect } from '../media/container/inspect.js';
import type { TrackInfo } from '../media/container/types.js';
import { checkPictureSize } from '../media/limits.js';
import { probe, type Job } from '../media/ffmpeg/probe.js';
import { contentIdOf, withRegularFile } from '../files/content-id.js';
import type { Footage } from '../fingerprint/footage.js';
import type { HashSettings } from '../fingerprint/options.js';
import { sample } from './sample.js';
import type { VideoFacts } from '../fingerprint/video-hash.js';

export interface Extracted {
  facts: VideoFacts;
  info: TrackInfo;
  footage: Footage;
}

/** Reads a file's facts and the frames that stand for it. */
export function extract(job: Job, settings: HashSettings): Promise<Extracted> {
  const { path } = job;
  return withRegularFile(path, async (file, bytes) => {
    const inspection = await inspect(file, bytes, path);
    const info = inspection.track?.info ?? (await probe(job));
    checkPictureSize(info.width, info.height, path);
    const { footage, durationSeconds, damaged } = await sample({ ...job, ...inspection, info, bytes }, settings);

    const { codec, audioTracks, subtitleTracks, hdr } = info;
    const facts: VideoFacts = {
      path,
      bytes,
      durationSeconds: toThousandths(durationSeconds),
      ...shownSize(info),
      codec,
      frameRate: toThousandths(info.frameRate),
      bitRate: Math.round((bytes * 8) / durationSeconds),
      audioTracks,
      subtitleTracks,
      hdr,
      damaged,
      contentId: await contentIdOf(file, bytes),
    };
    return { facts, info, footage };
  });
}

function shownSize({ width, height, pixelAspect, rotation }: TrackInfo): { width: number; height: number } {
  const wide = Math.min(Math.round(width * pixelAspect), 2 ** 31);
  return rotation % 180 === 90 ? { width: height, height: wide } : { width: wide, height };
}

function toThousandths(value: number): number {
  return Math.max(Math.round(value * 1000), 1) / 1000;
}
