import type { DisjointSets } from '../util/disjoint-sets.js';
import type { Incremental } from '../util/incremental.js';
import type { JudgePool } from './judge-pool.js';
import type { Matcher } from './matcher.js';

type Pair = [number, number];

const PAIRS_PER_TASK = 32;
const TASKS_PER_THREAD = 4;
/** Fewer are judged sooner than a thread starts. */
const WORTH_A_POOL = 256;

/**
 * Puts off judging each video's first candidate, which as a rule is its only one, so that other threads can do it while
 * the search goes on. Later candidates are not put off: among many copies, most prove to need no judging.
 */
export class Backlog {
  readonly #pairs: Pair[] = [];
  readonly #partners: Int32Array;
  readonly #underWay = new Set<Promise<void>>();
  #handedOut = 0;
  #canUsePool = true;

  constructor(
    private readonly matcher: Matcher,
    private readonly pool: JudgePool | undefined,
  ) {
    this.#partners = new Int32Array(matcher.library.hashes.length).fill(-1);
  }

  /** False if the pair must be judged now. */
  take(a: number, b: number): boolean {
    if (this.#partners[a] === b) return true;
    if (this.#partners[a] >= 0 || this.#partners[b] >= 0 || !this.matcher.isUnjudged(a, b)) return false;
    [this.#partners[a], this.#partners[b]] = [b, a];
    this.#pairs.push([a, b]);
    this.#handOut();
    return true;
  }

  /** Joins the pairs that match. One that has been linked through others meanwhile needs no verdict. */
  *settle(clusters: DisjointSets): Incremental<void> {
    const { matcher } = this;
    const isOpen = ([a, b]: Pair): boolean => clusters.find(a) !== clusters.find(b);
    while (this.#handedOut < this.#pairs.length) {
      const pair = this.#pairs[this.#handedOut++];
      if (isOpen(pair)) matcher.prepare(...pair);
      yield this.#handedOut / this.#pairs.length;
    }
    if (this.#underWay.size > 0) yield Promise.all(this.#underWay);
    for (const pair of this.#pairs) {
      if (isOpen(pair) && matcher.distance(...pair) <= matcher.settings.tolerance) clusters.join(...pair);
      yield 1;
    }
  }

  #handOut(): void {
    const { pool, matcher } = this;
    if (!pool || !this.#canUsePool || this.#pairs.length < WORTH_A_POOL) return;
    while (
      this.#underWay.size < TASKS_PER_THREAD * pool.threads &&
      this.#pairs.length - this.#handedOut >= PAIRS_PER_TASK
    ) {
      const pairs = this.#pairs.slice(this.#handedOut, (this.#handedOut += PAIRS_PER_TASK));
      const task: Promise<void> = pool
        .judge({ pairs: pairs.map((pair) => matcher.fingerprintsOf(...pair)), settings: matcher.settings })
        .then((relations) => pairs.forEach(([a, b], i) => matcher.prepare(a, b, relations[i])))
        // Whatever the pool has not judged is judged here when it is asked for.
        .catch(() => void (this.#canUsePool = false))
        .finally(() => {
          this.#underWay.delete(task);
          this.#handOut();
        });
      this.#underWay.add(task);
    }
  }
}
