import type { SearchSettings } from '../match/options.js';
import type { Relation } from '../match/relation.js';
import { unseal } from '../util/sealed.js';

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
export const JUDGE_VERSION = 2;

export const pairName = (lowerKey: number, higherKey: number): string => `${lowerKey} ${higherKey}`;

export function snapshotTopic(settings: SearchSettings, hasReferences: boolean, reachPercent?: number): string {
  return [JUDGE_VERSION, settings.tolerance, settings.durationTolerancePercent, hasReferences, reachPercent].join('/');
}

/** Bytes that cannot be used give an empty snapshot, and the search starts afresh. */
export function decodeSnapshot(source: Uint8Array | undefined, topic: string): SearchSnapshot {
  const empty = { keys: new Float64Array(), clusters: new Int32Array(), relations: new Map() };
  return (unseal(source, topic) as SearchSnapshot | undefined) ?? empty;
}
