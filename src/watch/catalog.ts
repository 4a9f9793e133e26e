import { dirname } from 'node:path';
import { isInode, type FileState } from '../files/file-state.js';
import type { WalkedFile } from '../files/walk.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Report } from '../report/report.js';
import type { Entry } from '../scan/cache-lookup.js';
import { VidtwinError } from '../util/errors.js';
import type { Neighbours } from './neighbours.js';

/** A file that has been dealt with. One that a scan would leave out has no `outcome`. */
export interface KnownFile extends WalkedFile, Entry {
  /** Its drive is not there. */
  isAway?: boolean;
  /** Hard and symbolic links to it that were passed over, and that can stand for it when it goes. */
  otherNames?: Set<string>;
  /** Itself, and its known copies and versions. They share the set. */
  family?: Set<KnownFile>;
}

export function hashOf({ outcome }: Entry): VideoHash | undefined {
  return outcome instanceof VidtwinError ? undefined : outcome;
}

/** The files that a watch knows, by path, by folder, by inode and by likeness. */
export class Catalog {
  readonly #files = new Map<string, KnownFile>();
  /** The files and folders in each folder that leads to a known file. */
  readonly #children = new Map<string, Set<string>>();
  readonly #byIdentity = new Map<string, KnownFile>();
  readonly #failed = new Set<KnownFile>();
  readonly #neighbours: Neighbours;

  constructor(neighbours: Neighbours) {
    this.#neighbours = neighbours;
  }

  at(path: string): KnownFile | undefined {
    return this.#files.get(path);
  }

  holdsAny(path: string): boolean {
    return this.#files.has(path) || this.#children.has(path);
  }

  *within(path: string): Generator<KnownFile> {
    const file = this.#files.get(path);
    if (file) yield file;
    for (const child of this.#children.get(path) ?? []) yield* this.within(child);
  }

  /** The file that had this inode, size and mtime, all of which a rename keeps. */
  withIdentity(state: FileState): KnownFile | undefined {
    return isInode(state.inode) ? this.#byIdentity.get(identityOf(state)) : undefined;
  }

  /** The other files that a scan might put together with this one. With references, only the other side is asked. */
  async near(file: KnownFile, hasReferences: boolean, signal?: AbortSignal): Promise<KnownFile[]> {
    const hash = hashOf(file);
    if (!hash) return [...this.#failed].filter((other) => other !== file && other.state.bytes === file.state.bytes);
    const fileOf = ({ path }: VideoHash): KnownFile => this.#files.get(path) as KnownFile;
    const isWanted = (other: VideoHash): boolean =>
      other !== hash && (!hasReferences || fileOf(other).isReference !== file.isReference);
    const found = (await this.#neighbours.of(hash, isWanted, signal)).map(fileOf);
    const families = new Set(hasReferences ? [] : found.map(({ family }) => family ?? []));
    return [...new Set([...found, ...[...families].flatMap((family) => [...family])])].filter(
      (other) => other !== file,
    );
  }

  /** Remembers who belongs together, so that a copy of one of them meets the rest, and the copy to keep among them. */
  noteFamilies({ groups, versions = [] }: Pick<Report, 'groups' | 'versions'>): void {
    for (const related of [...groups.map(({ files }) => files), ...versions.map(({ a, b }) => [a, b])]) {
      const files = related.flatMap(({ path }) => this.#files.get(path) ?? []);
      const family = files.find((file) => file.family)?.family ?? new Set<KnownFile>();
      for (const file of files.filter((each) => each.family !== family)) {
        for (const member of file.family ?? [file]) family.add(Object.assign(member, { family }));
      }
    }
  }

  all(): KnownFile[] {
    return [...this.#files.values()];
  }

  /** It takes the place of whatever had its path. */
  add(file: KnownFile): void {
    this.remove(file.path);
    this.#files.set(file.path, file);
    file.family?.add(file);
    this.#byIdentity.set(identityOf(file.state), file);
    if (file.outcome instanceof VidtwinError) this.#failed.add(file);
    else if (file.outcome) this.#neighbours.add(file.outcome);
    for (let path = file.path; dirname(path) !== path; path = dirname(path)) {
      if (this.#children.get(dirname(path))?.add(path)) break;
      this.#children.set(dirname(path), new Set([path]));
    }
  }

  /** For a file that is unchanged. Its device and inode may be new, after a mount. */
  confirm(file: KnownFile, { state, isReference, isNamed }: WalkedFile): void {
    if (state.device !== file.state.device || state.inode !== file.state.inode) {
      this.#forgetIdentity(file);
      this.#byIdentity.set(identityOf((file.state = state)), file);
    }
    Object.assign(file, { isReference, isNamed, isAway: false });
  }

  remove(path: string): void {
    const file = this.#files.get(path);
    if (!file) return;
    this.#files.delete(path);
    file.family?.delete(file);
    this.#forgetIdentity(file);
    if (file.outcome instanceof VidtwinError) this.#failed.delete(file);
    else if (file.outcome) this.#neighbours.remove(file.outcome);
    for (let gone = path; !this.holdsAny(gone) && dirname(gone) !== gone; gone = dirname(gone)) {
      const siblings = this.#children.get(dirname(gone));
      if (siblings?.delete(gone) && siblings.size === 0) this.#children.delete(dirname(gone));
    }
  }

  #forgetIdentity(file: KnownFile): void {
    if (this.#byIdentity.get(identityOf(file.state)) === file) this.#byIdentity.delete(identityOf(file.state));
  }
}

function identityOf({ device, inode, bytes, modifiedNs }: FileState): string {
  return [device, inode, bytes, modifiedNs].join(':');
}
