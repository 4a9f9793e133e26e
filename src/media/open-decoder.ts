import { contentIdOf, withRegularFile } from '../files/content-id.js';
import { inspect, unlessUnusual } from './container/inspect.js';
import { packAsMatroska } from './container/pack.js';
import { readFromKeys } from './container/read-keys.js';
import type { Decoder } from './decoder.js';
import { decodePackets, decodeWindows } from './ffmpeg/decode.js';
import { readMetadata } from './ffmpeg/metadata.js';
import { listPackets } from './ffmpeg/packets.js';
import { measureDuration, probe, type Job } from './ffmpeg/probe.js';
import { checkPictureSize } from './limits.js';

/** Runs `use` with a decoder that reads the index in-process where it can, and leaves the rest to ffmpeg. */
export function withDecoder<T>(job: Job, use: (decoder: Decoder) => Promise<T>): Promise<T> {
  const { path } = job;
  return withRegularFile(path, async (file, bytes) => {
    const { track, damaged } = await inspect(file, bytes, path);
    const info = track?.info ?? (await probe(job));
    checkPictureSize(info.width, info.height, path);
    const source = { ...job, info, isIndexed: track !== undefined };
    return use({
      ...{ path, bytes, info, damaged },
      keySeconds: track?.index.keySeconds,
      decodeWindows: (windows, output) => decodeWindows(source, windows, output),
      async decodeFromKeys(untilByKey, stepSeconds, output) {
        const packets = track && (await unlessUnusual(() => readFromKeys(track.index, untilByKey, job)));
        return packets && decodePackets(source, packAsMatroska(track, packets), stepSeconds, output);
      },
      measureDuration: () => measureDuration(job, info),
      readMetadata: () => readMetadata(job),
      listPackets: (onPacket) => listPackets(job, info, onPacket),
      contentId: () => contentIdOf(file, bytes),
    });
  });
}
