import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import type { SearchSettings } from '../match/options.js';
import type { Relation } from '../match/relation.js';

/** What a search learnt, so that the next need only look at what is new. Losing it costs time and nothing else. */
export interface SearchSnapshot {
  /** The keys of the videos that were all compared with each other, in rising order. */
  keys: Float64Array;
  /** For each of those, a number shared by all that are linked by matches. */
  clusters: Int32Array;
  /** By `pairName`: how the two relate, or null if they do not match. */
  relations: Map<string, Relation | null>;
  shortlist?: StoredShortlist;
}

export interface StoredShortlist {
  /** The keys of the videos that were all sought among each other, in rising order. */
  keys: Float64Array;
  /** Two keys and a score for each nominated pair. */
  pairs: Float64Array;
}

/** Raise this when the same fingerprints would be judged differently. */
const JUDGE_VERSION = 2;
const CHECKSUM_BYTES = 4;

export const pairName = (lowerKey: number, higherKey: number): string => `${lowerKey} ${higherKey}`;

export function snapshotTopic(settings: SearchSettings, hasReferences: boolean, reachPercent?: number): string {
  return [JUDGE_VERSION, settings.tolerance, settings.durationTolerancePercent, hasReferences, reachPercent].join('/');
}

export function encodeSnapshot(snapshot: SearchSnapshot, topic: string): Uint8Array {
  const bytes = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), serialize(snapshot)]);
  bytes.writeUInt32LE(crc32(bytes.subarray(CHECKSUM_BYTES), crc32(topic)));
  return bytes;
}

/** Bytes that are corrupt, about another topic, or from a later Node all give an empty snapshot. */
export function decodeSnapshot(source: Uint8Array | undefined, topic: string): SearchSnapshot {
  try {
    const bytes = Buffer.from(source!.buffer, source!.byteOffset, source!.length);
    const body = bytes.subarray(CHECKSUM_BYTES);
    if (bytes.readUInt32LE() === crc32(body, crc32(topic))) return deserialize(body) as SearchSnapshot;
  } catch {
    // The search starts afresh.
  }
  return { keys: new Float64Array(), clusters: new Int32Array(), relations: new Map() };
}
