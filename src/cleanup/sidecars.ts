import { dirname, relative } from 'node:path';
import { reasonUnlessCancelled } from '../files/disk.js';
import { extensionOf } from '../files/extensions.js';
import type { SidecarPath, Surroundings } from '../files/places-around.js';
import type { Addition } from '../match/types.js';
import type { Sidecar } from '../quarantine/move-record.js';
import { haveSameBytes, type Shortfall } from '../quarantine/replacement.js';
import { readLiveFile, snapshotOf, type FileSnapshot } from '../quarantine/snapshot.js';
import type { Move } from './types.js';

export interface SidecarFindings {
  /** Those that the kept copy does not share. */
  sidecars: Sidecar[];
  /** One, if the kept copy has no sidecar with the bytes of some of them. */
  additions: Addition[];
}

/** Sets a video's sidecars against its keeper's, by content: two files named `film.en.srt` may well differ. */
export async function compareSidecars(
  video: string,
  keeper: string,
  surroundings: Surroundings,
  signal?: AbortSignal,
): Promise<SidecarFindings | Shortfall> {
  const nameOf = ({ path }: { path: string }): string => relative(dirname(video), path);
  const sidecars: Sidecar[] = [];
  for (const sidecar of await surroundings.sidecarsOf(video)) {
    if (sidecar.owners.includes(keeper)) continue;
    const live = await readLiveFile(sidecar.path).catch(reasonUnlessCancelled);
    if (typeof live === 'string' || live.isSymbolicLink) {
      const why = typeof live === 'string' ? live : 'it is a symbolic link';
      return { reason: `${nameOf(sidecar)} beside it cannot go with it: ${why}` };
    }
    const keptAs = await findTwin(live, await surroundings.sidecarsOf(keeper), signal);
    sidecars.push({ ...snapshotOf(live), ...(keptAs && { keptAs }) });
  }
  const lacking = sidecars.filter(({ keptAs }) => !keptAs).map(nameOf);
  const reason = `it has files beside it that the kept copy lacks: ${lacking.join(', ')}`;
  return { sidecars, additions: lacking.length > 0 ? [{ kind: 'sidecars', reason }] : [] };
}

/** Leaves a sidecar that several videos share with the last of them to move, or with none if one of them stays. */
export async function shareOutSidecars(moves: Move[], surroundings: Surroundings): Promise<void> {
  const gone = new Set<string>();
  for (const move of moves) {
    gone.add(move.file.path);
    if (!move.sidecars?.length) continue;
    const around = await surroundings.sidecarsOf(move.file.path);
    const free = new Set(
      around.filter(({ owners }) => owners.every((owner) => gone.has(owner))).map(({ path }) => path),
    );
    move.sidecars = move.sidecars.filter(({ path }) => free.has(path));
  }
}

async function findTwin(
  own: FileSnapshot,
  kept: SidecarPath[],
  signal?: AbortSignal,
): Promise<FileSnapshot | undefined> {
  for (const { path } of kept.filter((other) => extensionOf(other.path) === extensionOf(own.path))) {
    const other = await readLiveFile(path).catch(() => undefined);
    // A link may lead to the very file that is to move.
    if (other?.contentId !== own.contentId || other.isSymbolicLink) continue;
    if ((await haveSameBytes(own.path, path, signal).catch(reasonUnlessCancelled)) === true) return snapshotOf(other);
  }
  return undefined;
}
