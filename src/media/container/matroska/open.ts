import type { FileHandle } from 'node:fs/promises';
import { maxBy } from '../../../util/statistics.js';
import { LEAP_SECONDS } from '../../clock/sections.js';
import { ID, parseElement } from '../ebml.js';
import { expectPlain, unlessUnusual, type ClockCheck, type Container } from '../types.js';
import { isUnwritten } from '../zeros.js';
import { readCues, walkForCues, type CueList } from './cues.js';
import { matroskaMetadata } from './metadata.js';
import { readPackets } from './packets.js';
import { findSegment, readElement, readSegment, statedDuration, type Segment, type Track } from './segment.js';
import { chooseVideo, croppedPixelAspect, isIndexable, readMatroskaTrack } from './track.js';

const CLUSTER_ID = Buffer.from(ID.cluster.toString(16), 'hex');
/** A walk reads the whole file and cannot be cancelled, so a larger one is left to ffprobe. */
const MOST_WALKED_BYTES = 256e6;
/** x264 puts key frames up to 250 frames apart, which is 10.4 s of film. Only a longer gap is looked into. */
const USUAL_KEY_GAP_SECONDS = 10.5;

export function isMatroska(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32BE(0) === ID.header;
}

export async function openMatroska(file: FileHandle, bytes: number): Promise<Container> {
  const place = await findSegment(file);
  const end = place && place.end !== Infinity ? place.end : bytes;
  const segment = place && (await unlessUnusual(() => readSegment(file, place)));
  const video = segment && chooseVideo(segment);
  const cues = video && (await findCues(file, bytes, segment, video));
  return {
    endsEarly: async () => end > bytes || isUnwritten(file, end, endsWithCluster),
    async checkClock() {
      if (end < bytes && (await readElement(file, end))?.id === ID.header) return 'suspect';
      return cues ? checkClock(file, segment, video, cues) : 'unknown';
    },
    readTrack() {
      expectPlain(cues, 'no cues');
      return readMatroskaTrack(file, segment, video, cues);
    },
    readMetadata() {
      expectPlain(video, 'no video');
      return matroskaMetadata(segment);
    },
    pixelAspect: video && croppedPixelAspect(video),
  };
}

async function findCues(file: FileHandle, bytes: number, segment: Segment, video: Track): Promise<CueList | undefined> {
  const written = statedDuration(segment) && (await unlessUnusual(() => readCues(segment, video)));
  if (written) return written;
  const canWalk = bytes <= MOST_WALKED_BYTES && isIndexable(video);
  return canWalk ? unlessUnusual(() => walkForCues(file, bytes, segment, video)) : undefined;
}

/** A leap leaves a long gap between key frames. So does a sparing encoder, but then there are frames in the gap. */
async function checkClock(file: FileHandle, segment: Segment, video: Track, list: CueList): Promise<ClockCheck> {
  const { cues, isInOrder, frameTicks } = list;
  if (!isInOrder || frameTicks) return isInOrder ? 'steady' : 'suspect';
  const { tickSeconds } = segment;
  const endOf = (key: number): number => (cues[key + 1] ? cues[key + 1].ticks * tickSeconds : statedDuration(segment)!);
  const gapAfter = (key: number): number => endOf(key) - cues[key].ticks * tickSeconds;
  const key = maxBy([...cues.keys()], gapAfter)!;
  if (gapAfter(key) <= USUAL_KEY_GAP_SECONDS) return 'steady';
  const request = { cue: cues[key], track: video.number!, tickSeconds, untilSeconds: endOf(key) };
  const times = (await readPackets(file, request)).map(({ seconds }) => seconds).sort((a, b) => a - b);
  return times.some((seconds, i) => seconds - times[i - 1] > LEAP_SECONDS) ? 'suspect' : 'steady';
}

/** Whether the elements from the last cluster on reach exactly to the end. */
function endsWithCluster(tail: Buffer): boolean {
  let at = tail.lastIndexOf(CLUSTER_ID);
  if (at < 0) return false;
  for (let next = parseElement(tail, at); next; next = parseElement(tail, at)) {
    at = next.id === ID.cluster ? next.start : next.end;
  }
  return at === tail.length;
}
