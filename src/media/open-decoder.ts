import { contentIdOf, withRegularFile } from '../files/content-id.js';
import type { Queue } from '../util/concurrency.js';
import { inspect } from './container/inspect.js';
import { readFromKeys } from './container/read-keys.js';
import { unlessUnusual, type IndexedTrack, type Packet } from './container/types.js';
import type { Decoder, Output } from './decoder.js';
import { decodePackets, decodeWindows } from './ffmpeg/decode.js';
import { readMetadata } from './ffmpeg/metadata.js';
import { listPackets } from './ffmpeg/packets.js';
import type { Job } from './ffmpeg/probe.js';
import { SOUND_RUN_UP_SECONDS } from './ffmpeg/timing.js';
import { readAhead } from './read-ahead.js';
import { studyFile } from './study.js';

/** Limits on reading one drive and on running ffmpeg. With them, one file is read ahead while another is decoded. */
export interface Turns {
  reading: Queue;
  decoding: Queue;
}

/** Runs `use` with a decoder that reads the index in-process where it can, and leaves the rest to ffmpeg. */
export function withDecoder<T>(job: Job, use: (decoder: Decoder) => Promise<T>, turns?: Turns): Promise<T> {
  const { path, signal } = job;
  const reading = <R>(work: () => Promise<R>): Promise<R> => turns?.reading(work, path, signal) ?? work();
  const decoding = <R>(work: () => Promise<R>): Promise<R> => turns?.decoding(work, path, signal) ?? work();
  return withRegularFile(path, async (file, bytes) => {
    let isReadAhead = !turns;
    const readAllAhead = async (): Promise<void> => {
      if (!isReadAhead) await reading(() => readAhead(file, [{ start: 0, end: bytes }], signal));
      isReadAhead = true;
    };
    const inspection = await reading(() => inspect(file, bytes, path));
    if (!inspection.track) await readAllAhead();
    const study = await (inspection.track
      ? studyFile(job, bytes, inspection)
      : decoding(() => studyFile(job, bytes, inspection)));
    const readPackets = async (
      track: IndexedTrack,
      untilByKey: Map<number, number>,
      { sound }: Output,
    ): Promise<Packet[] | undefined> => {
      const packets = await unlessUnusual(() => readFromKeys(track.index, untilByKey, job));
      for (const { range } of (packets && !isReadAhead && sound) || []) {
        const seconds = { start: range.start - SOUND_RUN_UP_SECONDS, end: range.end };
        await unlessUnusual(() => readAhead(file, track.soundBytes(seconds), signal));
      }
      return packets;
    };
    return use({
      ...{ path, bytes, damaged: inspection.damaged },
      get info() {
        return study.source.info;
      },
      get keySeconds() {
        return study.track?.index.keySeconds;
      },
      get canSeek() {
        return study.source.mended?.entry !== 'top';
      },
      async decodeWindows(windows, output) {
        await readAllAhead();
        return decoding(() => decodeWindows(study.source, windows, output, () => study.skipsToKeys()));
      },
      async decodeFromKeys(untilByKey, stepSeconds, output) {
        const { track, source } = study;
        const packets = track && (await reading(() => readPackets(track, untilByKey, output)));
        return packets && decoding(() => decodePackets(source, track, packets, stepSeconds, output));
      },
      skipsToKeys: () => decoding(() => study.skipsToKeys()),
      measureDuration: () => decoding(() => study.measureDuration()),
      readMetadata: async () => (await inspection.readMetadata()) ?? readMetadata(job),
      listPackets: (onPacket) => listPackets(study.source, onPacket),
      contentId: () => reading(() => contentIdOf(file, bytes)),
    });
  });
}
