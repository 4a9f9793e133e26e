import type { FileHandle } from 'node:fs/promises';
import { bufferedReader } from '../buffered-reader.js';
import { ID, MAX_HEADER_BYTES, parseBlock, parseElement, unsigned } from '../ebml.js';
import { expectPlain, MAX_READ_BYTES, type Packet } from '../types.js';

export interface Cue {
  ticks: number;
  /** Where its cluster starts in the file, and where its block starts within the cluster's contents. */
  cluster: number;
  relative: number | undefined;
}

interface Request {
  cue: Cue;
  track: number;
  tickSeconds: number;
  untilSeconds: number;
}

/** Small when one frame is wanted, so that little else is read; large for a stretch, so that there are few reads. */
const READ_AHEAD_BYTES = { frame: 4096, stretch: 256 * 1024 };

/** Walks the clusters from a cue. It ends early, with what it has, where the file does. */
export async function readPackets(
  file: FileHandle,
  { cue, track, tickSeconds, untilSeconds }: Request,
): Promise<Packet[]> {
  const isOneFrame = untilSeconds <= cue.ticks * tickSeconds;
  const read = bufferedReader(file, READ_AHEAD_BYTES[isOneFrame ? 'frame' : 'stretch']);
  const packets: Packet[] = [];
  let clusterTicks = 0;
  let blockAt: number | undefined;
  for (let at = cue.cluster; Number.isSafeInteger(at);) {
    const next = parseElement(await read(at, MAX_HEADER_BYTES), 0);
    if (!next) break;
    const [start, end] = [at + next.start, at + next.end];
    if (next.id === ID.cluster) {
      if (at === cue.cluster && cue.relative !== undefined) blockAt = start + cue.relative;
      at = start;
      continue;
    }
    at = end;
    if (next.id !== ID.timestamp && next.id !== ID.simpleBlock && next.id !== ID.blockGroup) continue;
    expectPlain(end - cue.cluster <= MAX_READ_BYTES, 'too much to hold');
    const contents = await read(start, end - start);
    if (contents.length < end - start) break;
    if (next.id === ID.timestamp) {
      clusterTicks = unsigned(contents)!;
      [at, blockAt] = [Math.max(blockAt ?? 0, end), undefined];
      continue;
    }
    const block = parseBlock(next.id, contents);
    if (block?.track !== track) continue;
    expectPlain(!block.isLaced, 'laced video');
    const ticks = clusterTicks + block.ticks;
    if (packets.length === 0 && (ticks < cue.ticks || !block.isKey)) continue;
    if (packets.length > 0 && ticks * tickSeconds > untilSeconds) break;
    packets.push({ seconds: Math.max(ticks * tickSeconds, 0), isKey: block.isKey, data: block.data });
    if (isOneFrame) break;
  }
  return packets;
}
