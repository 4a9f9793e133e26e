import { randomUUID } from 'node:crypto';
import type { WalkedFile } from '../../files/walk.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import type { Report } from '../../report/report.js';
import { toShelf } from '../../search/neighbours/shelf.js';
import type { Cache } from '../../store/cache/cache.js';
import { DisjointSets } from '../../util/disjoint-sets.js';
import type { Incremental } from '../../util/incremental.js';
import { seal } from '../../util/sealed.js';
import type { Findings } from '../build-report.js';
import type { Inputs } from './inputs.js';
import { VACANT, type Inventory, type Listing, type StoredInventory } from './inventory.js';

/** What a scan ends with. Given `earlier`, the findings are only of the files that it did not settle. */
export interface Ending {
  files: WalkedFile[];
  inputs: Inputs;
  findings: Findings;
  report: Report;
  earlier: Inventory | undefined;
}

/** Some 50 ms of work, and 2 MB. */
const SHELF_VIDEOS = 2048;

/** Shelves are never changed. New videos get new ones, and the slots of those that have gone fall vacant. */
export function* saveInventory(cache: Cache, { files, inputs, findings, report, earlier }: Ending): Incremental<void> {
  const { videos, matches } = findings;
  const before = earlier?.stored.families ?? new Int32Array();
  const slots = new Map<string, number>();
  const added: { stamp: string; hash: VideoHash }[] = [];
  files.forEach(({ path }, file) => {
    const slot = earlier?.slots[file] ?? VACANT;
    const hash = earlier?.isSettled(slot) ? undefined : videos.get(path)?.hash;
    if (hash && earlier?.holds(slot, hash)) slots.set(path, slot);
    else if (hash) slots.set(path, before.length + added.push({ stamp: inputs.stamps[file], hash }) - 1);
  });

  const shelves = [...(earlier?.stored.shelves ?? [])];
  for (let first = 0; first < added.length; first += SHELF_VIDEOS) {
    shelves.push(saveShelf(cache, added.slice(first, first + SHELF_VIDEOS)));
    yield first / added.length;
  }

  const families = new Int32Array(before.length + added.length).map((_, slot) =>
    earlier?.isSettled(slot) ? before[slot] : VACANT,
  );
  const linked = new DisjointSets(families.length);
  for (const paths of matches.linked) for (const path of paths) linked.join(slots.get(paths[0])!, slots.get(path)!);
  for (const slot of slots.values()) families[slot] = linked.find(slot);
  // Ignored pairs are counted anew in each report, and an earlier method's hash is to be replaced.
  const outdated = [...videos].filter(([, { entry }]) => entry?.earlierHash).map(([path]) => path);
  const unsettled = [...matches.ignored.flat(), ...outdated].map((path) => slots.get(path)!);
  const firstSize = earlier?.stored.firstSize ?? families.length;
  const bytes = seal({ shelves, families, unsettled, firstSize, report } satisfies StoredInventory, inputs.topic);
  cache.write(({ inventories }) => inventories.save(inputs.topic, shelves, bytes));
}

function saveShelf(cache: Cache, videos: { stamp: string; hash: VideoHash }[]): string {
  const name = randomUUID();
  const shelf = toShelf(videos.map(({ hash }) => hash));
  const listing: Listing = { stamps: videos.map(({ stamp }) => stamp), prints: shelf.prints };
  const parts = [seal(listing, name), seal(shelf, name)] as const;
  cache.write(({ inventories }) => inventories.saveShelf(name, ...parts));
  cache.commit();
  return name;
}
