import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ancestorsOf, askedOnce, reasonOf, routesTo } from './disk.js';
import { hasVideoExtension } from './extensions.js';
import { companionsByVideo, isStillOf, SUBTITLE_FOLDER, type Companion } from './places-beside.js';
import { isAmongNamed, isProject, mayNameVideos, readNamedVideos } from './places-projects.js';
import { expiringPlaceOf, IN_DISC, IN_LIBRARY, managedPlaceOf } from './places.js';
import { fsPath, pathFromBytes } from './raw-path.js';

/** A file that shows whose folder it is in, and the names in that folder that it speaks for. */
const MARKERS: { marker: RegExp; covers: RegExp; place: string }[] = [
  { marker: /\.lrcat$|^iTunes (Music )?Library\.(itl|xml)$|^\.immich$/i, covers: /./, place: IN_LIBRARY },
  { marker: /\.(tv|music)library$/i, covers: /^Media(\.localized)?$/i, place: IN_LIBRARY },
  { marker: /\.(ifo|bup)$/i, covers: /\.(vob|vro|evo)$/i, place: IN_DISC },
  { marker: /^(index|movieobject|movieobj)\.bdmv?$/i, covers: /^STREAM$/i, place: IN_DISC },
  { marker: /^(discmeta|mediapro|cueup|index)\.xml$/i, covers: /^(Clip|Sub|CLPR|Take)$/i, place: IN_DISC },
];

/** A project is looked for in a video's folder and this many above it, as in `Project/Footage/Day 1`. */
const PROJECT_LEVELS = 2;
const FOOTAGE_FOLDER = /^(footage|media|clips|assets|sources?|rushes|raw)$/i;

interface Listing {
  files: string[];
  folders: string[];
  markers: typeof MARKERS;
  projects: string[];
}

export interface SidecarPath {
  path: string;
  /** The paths of all the videos that it belongs to. */
  owners: string[];
}

/** The kind of place, in words, if the file will expire where it is or where its links lead. */
export async function expiringPlaceAt(path: string): Promise<string | undefined> {
  return (await routesTo(path)).map(expiringPlaceOf).find(Boolean);
}

/** What lies around videos on the disk. Each folder is listed once, so one of these serves one run. */
export class Surroundings {
  readonly #list = askedOnce(listFolder);
  readonly #namedVideos = askedOnce(readNamedVideos);
  readonly #companionsIn = askedOnce((folder) => this.#indexCompanions(folder));
  readonly #videos: Pick<Set<string>, 'has'>;

  /** `videos` count as such whatever their extensions. */
  constructor(videos: string[] | Pick<Set<string>, 'has'>) {
    this.#videos = Array.isArray(videos) ? new Set(videos) : videos;
  }

  /** Why a video has to stay where it is, in words, if anything around it counts on that. */
  async bondOf(path: string, durationSeconds: number): Promise<string | undefined> {
    for (const route of await routesTo(path)) {
      const place = managedPlaceOf(route) ?? (await this.#markedPlaceOf(route));
      if (place) return `it lies in ${place}`;
    }
    const name = basename(path);
    const companions = await this.#companionsOf(path).catch(reasonOf);
    if (typeof companions === 'string') return `what lies beside it cannot be seen: ${companions}`;
    const names = companions.map((companion) => companion.name);
    const still = names.find((other) => isStillOf(other, { name, durationSeconds }));
    if (still) return `it belongs to the photo ${still}`;
    const project = names.find(isProject) ?? (await this.#projectOf(path));
    return project && `it belongs to the project ${project}`;
  }

  /** None when the folder cannot be listed, which `bondOf` tells. */
  async sidecarsOf(path: string): Promise<SidecarPath[]> {
    const inFolder = (name: string): string => join(dirname(path), name);
    const companions = await this.#companionsOf(path).catch(() => []);
    return companions.map(({ name, owners }) => ({ path: inFolder(name), owners: owners.map(inFolder) }));
  }

  async #markedPlaceOf(path: string): Promise<string | undefined> {
    for (const step of [path, ...ancestorsOf(path)]) {
      const listing = await this.#list(dirname(step)).catch(() => undefined);
      const marked = listing?.markers.find(({ covers }) => covers.test(basename(step)));
      if (marked) return marked.place;
    }
    return undefined;
  }

  async #projectOf(path: string): Promise<string | undefined> {
    const folders = ancestorsOf(path).slice(0, PROJECT_LEVELS + 1);
    for (const [level, folder] of folders.entries()) {
      const isClose = level === 0 || FOOTAGE_FOLDER.test(basename(folders[level - 1]));
      for (const name of (await this.#list(folder).catch(() => undefined))?.projects ?? []) {
        const named = await this.#namedVideos(join(folder, name));
        // A project that cannot be read may use any video close to it.
        const isUsed = named.length === 0 ? isClose && isProject(name) : isAmongNamed(basename(path), named);
        if (isUsed) return level === 0 ? name : join(folder, name);
      }
    }
    return undefined;
  }

  async #companionsOf(path: string): Promise<Companion[]> {
    return (await this.#companionsIn(dirname(path))).get(basename(path)) ?? [];
  }

  async #indexCompanions(folder: string): Promise<Map<string, Companion[]>> {
    const { files, folders } = await this.#list(folder);
    const isVideo = (name: string): boolean => hasVideoExtension(name) || this.#videos.has(join(folder, name));
    const below = folders.filter((name) => SUBTITLE_FOLDER.test(name)).map((name) => this.#filesBelow(folder, name, 1));
    const others = [...files, ...(await Promise.all(below)).flat()].filter((name) => !isVideo(name));
    return companionsByVideo(files.filter(isVideo), others);
  }

  async #filesBelow(folder: string, name: string, levels: number): Promise<string[]> {
    const { files, folders } = await this.#list(join(folder, name));
    const deeper = levels === 0 ? [] : folders.map((inner) => this.#filesBelow(folder, `${name}/${inner}`, levels - 1));
    return [...files.map((file) => `${name}/${file}`), ...(await Promise.all(deeper)).flat()];
  }
}

async function listFolder(folder: string): Promise<Listing> {
  const [files, folders]: string[][] = [[], []];
  for (const entry of await readdir(fsPath(folder), { encoding: 'buffer', withFileTypes: true })) {
    const name = pathFromBytes(entry.name);
    // What macOS leaves on other systems' drives is no file of the user's.
    if (!/^\.(_|DS_Store$)/.test(name)) (entry.isDirectory() ? folders : files).push(name);
  }
  const markers = MARKERS.filter(({ marker }) =>
    [files, folders].some((names) => names.some((name) => marker.test(name))),
  );
  return { files: files.sort(), folders, markers, projects: files.filter(mayNameVideos) };
}
