import type { VideoHash } from '../fingerprint/video-hash.js';
import { neighboursOn, type Seeker } from '../search/neighbours/seeker.js';
import { toShelf, type Shelf } from '../search/neighbours/shelf.js';

/** Some videos, with a shelf that is made anew after one is added. */
export class Block {
  readonly #videos = new Set<VideoHash>();
  #index: { shelf: Shelf; videos: VideoHash[] } | undefined;

  get size(): number {
    return this.#videos.size;
  }

  add(hash: VideoHash): void {
    this.#videos.add(hash);
    this.#index = undefined;
  }

  /** It stays on the shelf, so that removals from all over the library cost nothing. */
  remove(hash: VideoHash): void {
    this.#videos.delete(hash);
  }

  index(): { shelf: Shelf; videos: VideoHash[] } {
    return (this.#index ??= { shelf: toShelf([...this.#videos]), videos: [...this.#videos] });
  }

  near(seeker: Seeker): VideoHash[] {
    const { shelf, videos } = this.index();
    return neighboursOn(shelf, seeker)
      .map((video) => videos[video])
      .filter((hash) => this.#videos.has(hash));
  }
}
