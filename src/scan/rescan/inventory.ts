import { fingerprintKey } from '../../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { neighboursOn, type Seeker } from '../../search/neighbours/seeker.js';
import type { Shelf } from '../../search/neighbours/shelf.js';
import type { Cache } from '../../store/cache/cache.js';
import type { Incremental } from '../../util/incremental.js';
import { unseal } from '../../util/sealed.js';
import type { Report } from '../../report/report.js';
import type { Inputs } from './inputs.js';

/**
 * What the last scan of a large library knew. Its videos fall into families, and no match or nomination joins two of
 * those. So a family's part of the report holds until one of its files changes, or a new file comes near one.
 * Each video has a slot, counted along the shelves.
 */
export interface StoredInventory {
  shelves: string[];
  /** For each slot, a slot that stands for its family, or `VACANT`. */
  families: Int32Array;
  /** Slots whose families every scan must take up again. */
  unsettled: number[];
  /** The number of slots when all the shelves were last made. */
  firstSize: number;
  report: Report;
}

/** The files of one shelf. */
export interface Listing {
  stamps: string[];
  prints: Float64Array;
}

export const VACANT = -1;

/** A stored inventory, laid beside the files that a scan has found. */
export class Inventory {
  /** For each file, its slot, or `VACANT` if it is new or has changed. */
  readonly slots: Int32Array;
  readonly #prints: Float64Array;
  /** 1 for each family that this scan takes up. */
  readonly #isOpen: Uint8Array;

  /** Nothing comes back if there is none, or any part of it is lost. */
  static load(cache: Cache, { topic, stamps }: Inputs): Inventory | undefined {
    return cache.read(({ inventories }) => {
      const stored = unseal(inventories.get(topic), topic) as StoredInventory | undefined;
      const listings = stored?.shelves.map((name) => unseal(inventories.listing(name), name) as Listing | undefined);
      return stored && listings?.every((one) => one !== undefined)
        ? new Inventory(stored, listings, stamps)
        : undefined;
    });
  }

  private constructor(
    readonly stored: StoredInventory,
    listings: Listing[],
    stamps: string[],
  ) {
    const { families, unsettled } = stored;
    const slotsByStamp = new Map<string, number>();
    this.#prints = new Float64Array(families.length);
    let slot = 0;
    for (const listing of listings) {
      this.#prints.set(listing.prints, slot);
      for (const stamp of listing.stamps) if (families[slot++] !== VACANT) slotsByStamp.set(stamp, slot - 1);
    }
    this.slots = new Int32Array(stamps.length).map((_, file) => slotsByStamp.get(stamps[file]) ?? VACANT);

    const isPresent = new Uint8Array(families.length);
    for (const taken of this.slots) if (taken !== VACANT) isPresent[taken] = 1;
    this.#isOpen = new Uint8Array(families.length);
    isPresent.forEach((isThere, at) => isThere || this.#open(at));
    for (const at of unsettled) this.#open(at);
  }

  /** Opens the families that the seeker's videos may belong to. False if a shelf has been lost meanwhile. */
  *openNear(seeker: Seeker, cache: Cache): Incremental<boolean> {
    let first = 0;
    for (const name of this.stored.shelves) {
      const shelf = unseal(
        cache.read(({ inventories }) => inventories.shelf(name)),
        name,
      ) as Shelf | undefined;
      if (!shelf) return false;
      for (const video of neighboursOn(shelf, seeker)) this.#open(first + video);
      first += shelf.durations.length;
      yield first / this.#prints.length;
    }
    return true;
  }

  /** Its part of the stored report still holds. */
  isSettled(slot: number): boolean {
    const family = this.stored.families[slot] ?? VACANT;
    return family !== VACANT && !this.#isOpen[family];
  }

  /** Whether the slot's shelf was made from this very hash. */
  holds(slot: number, { fingerprint }: VideoHash): boolean {
    return slot !== VACANT && this.#prints[slot] === fingerprintKey(fingerprint);
  }

  #open(slot: number): void {
    const family = this.stored.families[slot];
    if (family !== VACANT) this.#isOpen[family] = 1;
  }
}
