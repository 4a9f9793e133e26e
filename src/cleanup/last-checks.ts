import { basename } from 'node:path';
import { entryAt, reasonUnlessCancelled } from '../files/disk.js';
import { expiringPlaceAt, type Surroundings } from '../files/places-around.js';
import type { Sidecar } from '../quarantine/move-record.js';
import { testForQuarantines } from '../quarantine/quarantine-folder.js';
import { haveSameBytes, MAY_BE_CORRUPT, recheck, type RecheckOptions } from '../quarantine/replacement.js';
import { describeChange, readLiveFile, SAME_FILE, snapshotOf } from '../quarantine/snapshot.js';
import type { FileSnapshot, LiveFile } from '../quarantine/snapshot.js';
import type { Move, Remark } from './types.js';

/** A move that the disk no longer allows. */
export class Refusal extends Error {
  readonly remark: Remark;

  constructor(path: string, reason: string) {
    super(reason);
    this.remark = { path, reason };
  }
}

/** Checks that a plan, which may be days old, still holds. Each check throws a `Refusal` when it does not. */
export class LastChecks {
  /** For each kept copy, the ctimes that differ only by the hard links that this run made to it. */
  readonly #sameCtimes = new Map<string, Set<string | undefined>>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly options: RecheckOptions,
  ) {}

  /** Resolves to the move with the ctimes at which its keeper is known to replace its file. */
  async prove(move: Move): Promise<Move> {
    const [keeper, file] = await this.#checkPair(move);
    // The plan has judged the stills that only a video's duration tells from posters.
    const bond = await this.surroundings.bondOf(file.path, Infinity);
    if (bond) throw new Refusal(file.path, bond);
    if (!move.verified) {
      // A content id only samples a file. Twins that differ between the samples may be a sound file and a corrupt one.
      const areTwins = file.contentId === keeper.contentId;
      if (areTwins && !(await haveSameBytes(file.path, keeper.path, this.options.signal))) {
        throw new Refusal(file.path, MAY_BE_CORRUPT);
      }
    } else if (!this.#isUntouched(move.keeper, keeper) || !this.#isUntouched(move.file, file)) {
      const shortfall = await recheck([keeper, file], move.accepted ?? [], this.options);
      if (shortfall)
        throw new Refusal(file.path, `it or the kept copy was changed after the plan: ${shortfall.reason}`);
    }
    return { ...move, file: snapshotOf(file), keeper: snapshotOf(keeper) };
  }

  /** For the last moment before a proven move. Resolves to the kept copy as it is now. */
  async confirm(move: Move): Promise<FileSnapshot> {
    const [keeper, file] = await this.#checkPair(move);
    const touched = this.#isUntouched(move.keeper, keeper) ? !this.#isUntouched(move.file, file) && file : keeper;
    if (touched) throw new Refusal(touched.path, 'it was changed while the clean-up ran');
    return snapshotOf(keeper);
  }

  /** The planned sidecars that no other video needs. One that is not planned, and would be orphaned, stops the move. */
  async sidecarsToMove({ file, sidecars: planned }: Move): Promise<Sidecar[]> {
    const going: Sidecar[] = [];
    for (const { path, owners } of planned ? await this.surroundings.sidecarsOf(file.path) : []) {
      const others = await Promise.all(owners.filter((owner) => owner !== file.path).map(entryAt));
      if (others.some(Boolean) || !(await entryAt(path))) continue;
      const sidecar = planned?.find((each) => each.path === path);
      if (!sidecar)
        throw new Refusal(file.path, `${basename(path)} beside it is not in the plan, and would be orphaned`);
      for (const known of [sidecar, sidecar.keptAs ?? []].flat()) await checkState(known);
      going.push(sidecar);
    }
    return going;
  }

  noteLink({ path, changedNs }: FileSnapshot, changedNsAfter: string): void {
    const earlier = this.#sameCtimes.get(path);
    this.#sameCtimes.set(path, (earlier?.has(changedNs) ? earlier : new Set([changedNs])).add(changedNsAfter));
  }

  #isUntouched({ path, changedNs }: FileSnapshot, live: LiveFile): boolean {
    const same = this.#sameCtimes.get(path);
    return changedNs === live.changedNs || Boolean(same?.has(changedNs) && same.has(live.changedNs));
  }

  async #checkPair({ file, keeper }: Move): Promise<[keeper: LiveFile, file: LiveFile]> {
    const kept = await checkState(keeper);
    if (await testForQuarantines()(keeper.path)) throw new Refusal(keeper.path, 'it is inside a quarantine folder');
    const expiring = await expiringPlaceAt(keeper.path);
    if (expiring) throw new Refusal(keeper.path, `it lies in ${expiring}, where it will not last`);
    const spare = await checkState(file);
    if (spare.identity === kept.identity) throw new Refusal(file.path, SAME_FILE);
    if (spare.isSymbolicLink) throw new Refusal(file.path, 'it has become a symbolic link');
    return [kept, spare];
  }
}

export async function checkState(known: FileSnapshot): Promise<LiveFile> {
  const live = await readLiveFile(known.path).catch((error) => {
    throw new Refusal(known.path, reasonUnlessCancelled(error));
  });
  const change = describeChange(known, live);
  if (change) throw new Refusal(known.path, change);
  return live;
}
