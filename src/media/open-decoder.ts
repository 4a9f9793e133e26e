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
import { studyFile, type Recall, type Study } from './study.js';

/** A step that leaves out no frame. */
const EVERY_KEY_SECONDS = 0.002;

/** Limits on reading one drive and on running ffmpeg. With them, one file is read ahead while another is decoded. */
export interface Turns {
  reading: Queue;
  decoding: Queue;
}

export interface OpenOptions {
  turns?: Turns;
  /** Spares asking ffprobe again about a file that is opened many times. */
  recall?: Recall;
}

/** Runs `use` with a decoder that reads the index in-process where it can, and leaves the rest to ffmpeg. */
export function withDecoder<T>(
  job: Job,
  use: (decoder: Decoder) => Promise<T>,
  { turns, recall }: OpenOptions = {},
): Promise<T> {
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
    if (!inspection.track && !inspection.header) await readAllAhead();
    const begin = (): Promise<Study> => studyFile(job, bytes, inspection, recall);
    const study = await (inspection.track || inspection.header ? begin() : decoding(begin));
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
      get findsKeys() {
        return study.keysNear !== undefined;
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
        if (!packets) return undefined;
        const { codecId, codecPrivate } = track.index;
        const spliced = { codecId, codecPrivate, packets, isCut: track.isCut };
        return decoding(() => decodePackets(source, spliced, stepSeconds, output));
      },
      async decodeNearestKeys(seconds, output) {
        const { keysNear, source } = study;
        const spliced = keysNear && (await reading(() => unlessUnusual(() => keysNear(seconds, signal))));
        return spliced && decoding(() => decodePackets(source, spliced, EVERY_KEY_SECONDS, output));
      },
      skipsToKeys: () => decoding(() => study.skipsToKeys()),
      measureDuration: () => decoding(() => study.measureDuration()),
      readMetadata: async () => (await inspection.readMetadata()) ?? readMetadata(job),
      listPackets: (onPacket) => listPackets(study.source, onPacket),
      contentId: () => reading(() => contentIdOf(file, bytes)),
    });
  });
}
