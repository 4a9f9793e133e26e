import type { VideoHash } from '../fingerprint/video-hash.js';
import type { SearchSettings } from '../match/options.js';
import type { Incremental } from '../util/incremental.js';
import { Block, probeOf } from './block.js';

/** A block that gains a video is indexed again, which takes a few milliseconds at this size. */
const BLOCK_VIDEOS = 256;

/**
 * Narrows a library to the videos that the search might pair with one more. It is kept in memory between arrivals, in
 * blocks, so that adding or removing a video costs the same however many there are.
 */
export class Neighbours {
  readonly #settings: SearchSettings;
  readonly #blocks = new Set<Block>();
  readonly #withRoom = new Set<Block>();
  readonly #blockOf = new Map<VideoHash, Block>();

  constructor(settings: SearchSettings) {
    this.#settings = settings;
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

  /** All that the search would nominate beside `hash`, and some more. */
  of(hash: VideoHash): VideoHash[] {
    const probe = probeOf(hash, this.#settings);
    return [...this.#blocks].flatMap((block) => block.near(probe));
  }
}
