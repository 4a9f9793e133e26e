import type { Library } from './library.js';
import { pairName, type SearchSnapshot } from './snapshot.js';
import { haveSimilarDurations, type SearchSettings } from '../match/options.js';
import { UNRELATED } from '../match/judge/finding.js';
import { isDub, relate, reverse, type Relation } from '../match/relation.js';

/** Judges pairs of a library's videos, each pair at most once. */
export class Matcher {
  /** The answers that the groups rest on, which are all that is worth remembering. */
  readonly used: SearchSnapshot['relations'] = new Map();
  judged = 0;
  /** Judged ahead of being asked for. */
  readonly #prepared = new Map<string, Relation>();

  constructor(
    readonly library: Library,
    readonly settings: SearchSettings,
    readonly known: SearchSnapshot['relations'],
  ) {}

  /** Most candidates fail, and failures are not kept, so memory does not grow with them. */
  distance(a: number, b: number): number {
    const [name, relation, distance] = this.#lookUp(a, b);
    if (relation) this.known.set(name, relation);
    return relation && this.#isDub(a, b, relation) ? NaN : distance;
  }

  /** How `b` relates to `a`, if it matches. */
  relation(a: number, b: number): Relation | undefined {
    const [name, relation] = this.#lookUp(a, b);
    this.used.set(name, relation);
    if (!relation || this.#isDub(a, b, relation)) return undefined;
    return this.library.keys[a] <= this.library.keys[b] ? relation : reverse(relation);
  }

  isUnjudged(a: number, b: number): boolean {
    const { durations } = this.library;
    return !this.known.has(this.#nameOf(a, b)) && haveSimilarDurations(durations[a], durations[b], this.settings);
  }

  /** In the order in which `relate` gets them. */
  fingerprintsOf(a: number, b: number): [Uint8Array, Uint8Array] {
    const { keys, hashes } = this.library;
    const [first, second] = keys[a] <= keys[b] ? [a, b] : [b, a];
    return [hashes[first].fingerprint, hashes[second].fingerprint];
  }

  prepare(a: number, b: number, relation: Relation = relate(...this.fingerprintsOf(a, b), this.settings)): void {
    this.#prepared.set(this.#nameOf(a, b), relation);
  }

  #nameOf(a: number, b: number): string {
    const { keys } = this.library;
    return pairName(Math.min(keys[a], keys[b]), Math.max(keys[a], keys[b]));
  }

  #isDub(a: number, b: number, relation: Relation): boolean {
    return this.settings.tolerance < UNRELATED && isDub(this.library.hashes[a], this.library.hashes[b], relation);
  }

  /** The distance is NaN for a pair that is known not to match without being judged now. */
  #lookUp(a: number, b: number): [name: string, match: Relation | null, distance: number] {
    const { durations } = this.library;
    const name = this.#nameOf(a, b);
    const known = this.used.has(name) ? this.used.get(name) : this.known.get(name);
    if (known !== undefined) return [name, known, known?.distance ?? NaN];
    if (!haveSimilarDurations(durations[a], durations[b], this.settings)) return [name, null, NaN];
    this.judged++;
    const relation = this.#prepared.get(name) ?? relate(...this.fingerprintsOf(a, b), this.settings);
    this.#prepared.delete(name);
    return [name, relation.distance <= this.settings.tolerance ? relation : null, relation.distance];
  }
}
