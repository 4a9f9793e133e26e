import type { FileHandle } from 'node:fs/promises';
import { LEAP_SECONDS, RESET_SECONDS } from '../../clock/sections.js';
import { bufferedReader } from '../buffered-reader.js';
import { child, children, ID, MAX_HEADER_BYTES, parseBlock, parseElement, unsigned } from '../ebml.js';
import { expectPlain } from '../types.js';
import type { Cue } from './packets.js';
import type { Segment, Track } from './segment.js';

/** Where a track's key frames are. */
export interface CueList {
  cues: Cue[];
  /** No frame is known to go back in time, and a walk found no leap either. */
  isInOrder: boolean;
  /** When every frame shows, in order. Known only if the file had to be walked. */
  frameTicks?: Float64Array;
}

const READ_AHEAD_BYTES = 256 * 1024;
/** A block's track, time and flags. */
const BLOCK_HEADER_BYTES = 11;
const MAX_GROUP_BYTES = 16 * 1024 * 1024;

export async function readCues(segment: Segment, { number }: Track): Promise<CueList> {
  const [list] = await segment.sections(ID.cues);
  const cues: Cue[] = [];
  let isInOrder = true;
  for (const point of children(list, ID.cuePoint)) {
    const place = children(point, ID.cuePositions).find((entry) => unsigned(child(entry, ID.cueTrack)) === number);
    const [ticks, position] = [unsigned(child(point, ID.cueTime)), unsigned(child(place, ID.cueCluster))];
    if (ticks === undefined || position === undefined) continue;
    const [cluster, last] = [segment.start + position, cues.at(-1)];
    if (last && (cluster < last.cluster || ticks < last.ticks || (ticks === last.ticks && cluster > last.cluster))) {
      isInOrder = false;
    }
    if (ticks > (last?.ticks ?? -1)) cues.push({ ticks, cluster, relative: unsigned(child(place, ID.cueRelative)) });
  }
  expectPlain(cues.length > 0, 'no cues');
  return { cues, isInOrder };
}

/** Makes the cues that a recorder never wrote, from the header of every block. The file may be cut off, but not torn. */
export async function walkForCues(file: FileHandle, bytes: number, segment: Segment, track: Track): Promise<CueList> {
  const { firstCluster, tickSeconds } = segment;
  expectPlain(firstCluster, 'no clusters');
  const read = bufferedReader(file, READ_AHEAD_BYTES);
  const [cues, times]: [Cue[], number[]] = [[], []];
  const cluster = { at: firstCluster, start: firstCluster, ticks: 0 };
  let isInOrder = true;
  for (let at = firstCluster; at + MAX_HEADER_BYTES <= bytes;) {
    const next = parseElement(await read(at, MAX_HEADER_BYTES), 0);
    expectPlain(next && next.id !== ID.header, 'a tear, or a second file');
    const [start, end] = [at + next.start, at + next.end];
    if (next.id === ID.cluster) {
      [cluster.at, cluster.start, at] = [at, start, start];
      continue;
    }
    if (end > bytes) break;
    if (next.id === ID.timestamp) cluster.ticks = unsigned(await read(start, Math.min(end - start, 8)))!;
    if (next.id === ID.simpleBlock || next.id === ID.blockGroup) {
      const wanted = next.id === ID.blockGroup ? MAX_GROUP_BYTES : BLOCK_HEADER_BYTES;
      const block = parseBlock(next.id, await read(start, Math.min(end - start, wanted)));
      if (block && block.track === track.number) {
        const ticks = cluster.ticks + block.ticks;
        const step = (ticks - (times.at(-1) ?? ticks)) * tickSeconds;
        if (step < -RESET_SECONDS || step > LEAP_SECONDS) isInOrder = false;
        times.push(ticks);
        if (block.isKey && ticks > (cues.at(-1)?.ticks ?? -1)) {
          cues.push({ ticks, cluster: cluster.at, relative: at - cluster.start });
        }
      }
    }
    at = end;
  }
  expectPlain(cues.length > 0, 'no key frames');
  return { cues, isInOrder, frameTicks: Float64Array.from(times).sort() };
}
