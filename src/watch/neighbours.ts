import type { VideoHash } from '../fingerprint/video-hash.js';
import { reachPercentOf } from '../match/options.js';
import type { SearchOptions } from '../match/types.js';
import { toSeeker } from '../search/neighbours/seeker.js';
import { searchInBackground } from '../search/search.js';
import { finishNow, type Incremental } from '../util/incremental.js';
import { Block } from './block.js';

/** A block that gains a video is indexed again, which takes a few milliseconds at this size. */
const BLOCK_VIDEOS = 512;
/** More than a scan looks at for one video. Each costs a closer look at most, however many look alike. */
const MOST_LEADS = 8;

/**
 * Narrows a library to the videos that the search might pair with one more. It is kept in memory between arrivals, in
 * blocks, so that adding or removing a video costs the same however many there are.
 */
export class Neighbours {
  readonly #options: SearchOptions;
  readonly #blocks = new Set<Block>();
  readonly #withRoom = new Set<Block>();
  readonly #blockOf = new Map<VideoHash, Block>();

  constructor(options: SearchOptions) {
    this.#options = options;
  }

  add(hash: VideoHash): void {
    const [block = new Block()] = this.#withRoom;
    block.add(hash);
    this.#blocks.add(block);
    this.#blockOf.set(hash, block);
    if (block.size < BLOCK_VIDEOS) this.#withRoom.add(block);
    else this.#withRoom.delete(block);
  }

  remove(hash: VideoHash): void {
    const block = this.#blockOf.get(hash);
    if (!block) return;
    block.remove(hash);
    this.#blockOf.delete(hash);
    if (block.size > 0) this.#withRoom.add(block);
    else for (const blocks of [this.#blocks, this.#withRoom]) blocks.delete(block);
  }

  /** Indexes all that was added, which would otherwise hold up the next question. */
  *prepare(): Incremental<void> {
    for (const block of this.#blocks) {
      block.index();
      yield 0;
    }
  }

  /**
   * The wanted videos that match `hash`, and the likeliest of those that only a closer look can judge. The shelves give
   * too many, and the search itself picks among them.
   */
  async of(hash: VideoHash, isWanted: (other: VideoHash) => boolean, signal?: AbortSignal): Promise<VideoHash[]> {
    const { tolerance, durationTolerancePercent } = this.#options;
    const reachPercent = reachPercentOf(this.#options);
    const seeker = finishNow(toSeeker([hash], { tolerance, durationTolerancePercent }));
    const near = [...this.#blocks].flatMap((block) => block.near(seeker)).filter(isWanted);
    const byPath = new Map(near.map((other) => [other.path, other]));
    const options = { tolerance, durationTolerancePercent, reachPercent, references: [...byPath.values()], signal };
    const { groups, nominations } = await searchInBackground([hash], options);
    return [
      ...new Set([
        ...groups.map(({ files: [reference] }) => byPath.get(reference.path) as VideoHash),
        ...nominations.slice(0, MOST_LEADS).map(({ a, b }) => (a === hash ? b : a)),
      ]),
    ];
  }
}
