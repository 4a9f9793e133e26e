import { rmdir } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { ancestorsOf, entryAt } from '../files/disk.js';
import { isWithin } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import { makePrivate } from './attributes.js';

/** Where files lie in a quarantine. A place is a path below its folder, with `/` between names. */
export class Layout {
  /** Places that the journal speaks for, even if the user has since deleted the file. */
  readonly #taken: Set<string>;

  constructor(
    readonly folder: string,
    places: string[],
  ) {
    this.#taken = new Set(places.map(caseless));
  }

  /** Finds a free place for the file at `path`, where only the quarantine's owner can reach it. */
  async take(path: string): Promise<string> {
    const wanted = placeInQuarantine(path);
    await refuseLinksOnTheWayTo(join(this.folder, wanted), this.folder);
    const top = foldersBetween(join(this.folder, wanted), this.folder).at(-1);
    if (top) await makePrivate(top);
    const extension = extname(wanted);
    for (let number = 1; ; number++) {
      const place =
        number === 1 ? wanted : `${wanted.slice(0, wanted.length - extension.length)} (${number})${extension}`;
      if (this.#taken.has(caseless(place)) || (await entryAt(join(this.folder, place)))) continue;
      this.#taken.add(caseless(place));
      return place;
    }
  }

  /** Also removes the folders that this leaves empty. */
  async release(place: string): Promise<void> {
    this.#taken.delete(caseless(place));
    for (const folder of foldersBetween(join(this.folder, place), this.folder)) {
      await rmdir(fsPath(folder)).catch(() => {});
    }
  }
}

export async function refuseLinksOnTheWayTo(target: string, quarantine: string): Promise<void> {
  for (const folder of foldersBetween(target, quarantine)) {
    if (!(await entryAt(folder))?.isSymbolicLink()) continue;
    throw new VidtwinError('MOVE_FAILED', `${folder} is a link that could lead out of the quarantine`);
  }
}

/** The whole of the file's path, so that files from any number of drives keep their folders and cannot collide. */
export function placeInQuarantine(path: string): string {
  const names = path.split(sep).filter((name) => name !== '');
  return (sep === '\\' ? names.map((name) => name.replace(/[:?]/g, '')) : names).filter(Boolean).join('/');
}

/** The quarantine's file system may not tell these apart. */
function caseless(place: string): string {
  return place.normalize().toLowerCase();
}

function foldersBetween(path: string, top: string): string[] {
  return ancestorsOf(path).filter((folder) => folder !== top && isWithin(folder, top));
}
