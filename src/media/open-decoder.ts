import { contentIdOf, withRegularFile } from '../files/content-id.js';
import { inspect } from './container/inspect.js';
import { readFromKeys } from './container/read-keys.js';
import { unlessUnusual } from './container/types.js';
import type { Decoder } from './decoder.js';
import { decodePackets, decodeWindows } from './ffmpeg/decode.js';
import { readMetadata } from './ffmpeg/metadata.js';
import { listPackets } from './ffmpeg/packets.js';
import type { Job } from './ffmpeg/probe.js';
import { studyFile } from './study.js';

/** Runs `use` with a decoder that reads the index in-process where it can, and leaves the rest to ffmpeg. */
export function withDecoder<T>(job: Job, use: (decoder: Decoder) => Promise<T>): Promise<T> {
  const { path } = job;
  return withRegularFile(path, async (file, bytes) => {
    const inspection = await inspect(file, bytes, path);
    const study = await studyFile(job, bytes, inspection);
    return use({
      ...{ path, bytes, damaged: inspection.damaged },
      get info() {
        return study.source.info;
      },
      get keySeconds() {
        return study.track?.index.keySeconds;
      },
      get isPlain() {
        return study.track?.isPlain ?? false;
      },
      get canSeek() {
        return study.source.mended?.entry !== 'top';
      },
      decodeWindows: (windows, output) => decodeWindows(study.source, windows, output, () => study.skipsToKeys()),
      async decodeFromKeys(untilByKey, stepSeconds, output) {
        const { track, source } = study;
        const packets = track && (await unlessUnusual(() => readFromKeys(track.index, untilByKey, job)));
        return packets && decodePackets(source, track, packets, stepSeconds, output);
      },
      skipsToKeys: () => study.skipsToKeys(),
      measureDuration: () => study.measureDuration(),
      readMetadata: async () => (await inspection.readMetadata()) ?? readMetadata(job),
      listPackets: (onPacket) => listPackets(study.source, onPacket),
      contentId: () => contentIdOf(file, bytes),
    });
  });
}
