import { dirname, sep } from 'node:path';
import { isWithin } from '../../../files/paths.js';
import { printable } from '../../../util/terminal.js';
import type { FolderPair } from '../../api/index.js';
import { FileTally } from './filter.js';
import { savingFrom, type Group, type KnownFolder, type Member } from './group.js';
import type { Selection } from './selection.js';

/**
 * Numbers the pairs of folders. A pair is the two branches at which a copy's path parts from its keeper's, so that a
 * backup with a hundred subfolders is one pair and not a hundred.
 */
export class FolderPairs {
  readonly #byBranches = new Map<string, number>();
  readonly #byFolders = new Map<KnownFolder, Map<KnownFolder, number>>();

  idOf({ file: { folder: from } }: Member, { keeper }: Group): number {
    const to = keeper.file.folder;
    const known = this.#byFolders.get(from)?.get(to);
    if (known !== undefined) return known;
    const key = branchesOf(from.path, to.path).join('\0');
    const id = this.#byBranches.get(key) ?? this.#byBranches.size;
    this.#byBranches.set(key, id);
    this.#byFolders.set(from, (this.#byFolders.get(from) ?? new Map<KnownFolder, number>()).set(to, id));
    return id;
  }

  /** Largest saving first. Each side is named by the deepest folder that holds all its files. */
  list(selections: Selection[]): FolderPair[] {
    const pairs = new Map<number, { from: string; to: string; all: FileTally; movable: FileTally }>();
    for (const { group, undecided } of selections) {
      for (const { member, assessment } of undecided) {
        const [id, from, to] = [this.idOf(member, group), member.file.folder.path, group.keeper.file.folder.path];
        const pair = pairs.get(id) ?? { from, to, all: new FileTally(), movable: new FileTally() };
        pairs.set(id, pair);
        [pair.from, pair.to] = [commonFolder(pair.from, from), commonFolder(pair.to, to)];
        pair.all.add(member.file, savingFrom(member, group));
        if (assessment.standing !== 'look') pair.movable.add(member.file, member.listed.bytes);
      }
    }
    return [...pairs]
      .map(([id, { from, to, all, movable }]) => ({ id, from: printable(from), to: printable(to), ...all, movable }))
      .sort((a, b) => b.bytes - a.bytes);
  }
}

function branchesOf(...folders: [string, string]): string[] {
  const [a, b] = folders.map((folder) => folder.split(sep));
  const fork = a.findIndex((name, i) => name !== b[i]);
  return [a, b].map((names) => names.slice(0, (fork < 0 ? a.length : fork) + 1).join(sep));
}

function commonFolder(folder: string, other: string): string {
  return isWithin(other, folder) || dirname(folder) === folder ? folder : commonFolder(dirname(folder), other);
}
