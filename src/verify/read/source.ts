import type { VideoHash } from '../../fingerprint/video-hash.js';
import { decodingCost, type Cost } from '../../hashing/cost.js';
import type { Decoder } from '../../media/decoder.js';

/** One file of a pair, open. */
export interface Source {
  hash: VideoHash;
  decoder: Decoder;
  cost: Cost;
  /** Reads something once for all the pairs that the file is in, while memory allows. */
  once<T>(name: string, read: () => Promise<T>): Promise<T>;
}

export function toSource(hash: VideoHash, decoder: Decoder, once: Source['once']): Source {
  return { hash, decoder, cost: decodingCost(decoder.info, hash.bitRate), once };
}

export const wholeCost = ({ hash, cost }: Source): number => hash.durationSeconds * cost.perVideoSecond;
