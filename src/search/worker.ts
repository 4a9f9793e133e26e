import type { SearchSettings } from '../match/options.js';
import { relate, type Relation } from '../match/relation.js';

/** The task of the pool that judges pairs for a large search. */

export interface JudgeTask {
  pairs: [Uint8Array, Uint8Array][];
  settings: SearchSettings;
}

export default function judgeAll({ pairs, settings }: JudgeTask): Relation[] {
  return pairs.map(([a, b]) => relate(a, b, settings));
}
