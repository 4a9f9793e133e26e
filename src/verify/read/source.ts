import type { VideoHash } from '../../fingerprint/video-hash.js';
import { decodingCost, type Cost } from '../../hashing/cost.js';
import type { Decoder } from '../../media/decoder.js';
import type { Recall } from '../../media/study.js';

/** One file of a pair, open. */
export interface Source {
  hash: VideoHash;
  decoder: Decoder;
  cost: Cost;
  /** Reads something once for all the pairs that the file is in, while memory allows. */
  once: Recall;
  /** The same, for something small, of which many more are kept. */
  recall: Recall;
}

export function toSource(hash: VideoHash, decoder: Decoder, memory: Pick<Source, 'once' | 'recall'>): Source {
  return { hash, decoder, cost: decodingCost(decoder.info, hash.bitRate), ...memory };
}

export const wholeCost = ({ hash, cost }: Source): number => hash.durationSeconds * cost.perVideoSecond;
