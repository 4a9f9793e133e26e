import { dirname, sep } from 'node:path';
import { VidtwinError } from '../../../util/errors.js';
import { isExpiringPlace, managedPlaceOf } from '../../../files/places.js';
import type { VideoFacts } from '../../../fingerprint/video-hash.js';
import type { Overlap, Version } from '../../../match/types.js';
import type { Report, ReportFile, ReportGroup } from '../../../report/report.js';
import type { KeeperRule } from '../../api/index.js';
import { found } from '../http-error.js';
import { Group, savingBeside, type Facts, type KnownFile, type KnownFolder } from './group.js';

export type FactFinder = (paths: string[]) => Promise<Map<string, VideoFacts | VidtwinError>>;

/** A scan's results, with what the user has since decided. */
export class Catalog {
  /** Largest saving first. An id is a place in this order, which never changes. */
  readonly groups: Group[];
  readonly versions: Version<ReportFile>[];
  readonly hosts: Overlap[][];
  readonly files: KnownFile[] = [];
  readonly #byPath = new Map<string, KnownFile>();
  readonly folders = new Map<string, KnownFolder>();
  #rules: KeeperRule[] = [];

  constructor(
    readonly report: Report,
    private readonly findFacts: FactFinder,
  ) {
    const fileOf = (listed: ReportFile): KnownFile => this.fileAt(listed.path, listed);
    this.groups = report.groups
      .map((group) => ({ group, files: group.files.map(fileOf), saving: bytesToDecide(group) }))
      .sort((a, b) => b.saving - a.saving)
      .map(({ group, files }, id) => new Group(id, group, files));
    this.versions = report.versions ?? [];
    for (const { a, b } of this.versions) [a, b].forEach(fileOf);
    const byHost = new Map<string, Overlap[]>();
    for (const overlap of report.overlaps ?? []) {
      if (!byHost.get(overlap.a.path)?.push(overlap)) byHost.set(overlap.a.path, [overlap]);
      for (const { path } of [overlap.a, overlap.b]) this.fileAt(path).isPartOrHost = true;
    }
    this.hosts = [...byHost.values()].sort((a, b) => b.length - a.length);
  }

  get rules(): KeeperRule[] {
    return this.#rules;
  }

  set rules(rules: KeeperRule[]) {
    this.#rules = rules;
    for (const group of this.groups) group.rules = rules;
  }

  group(id: number): Group {
    return found(this.groups[id], 'group');
  }

  find(path: string): KnownFile | undefined {
    return this.#byPath.get(path);
  }

  fileAt(path: string, facts?: Facts): KnownFile {
    let file = this.#byPath.get(path);
    if (!file) {
      file = {
        id: this.files.length,
        path,
        folder: this.#folderOf(path),
        facts,
        groups: [],
      };
      this.files.push(file);
      this.#byPath.set(path, file);
    }
    return file;
  }

  /** A file's facts as scanned, with the path that it has now. */
  async video(id: number): Promise<Facts> {
    const file = found(this.files[id], 'file');
    await this.loadFacts([file]);
    return { ...found(file.facts, 'video'), path: file.moved?.quarantinePath ?? file.path };
  }

  async loadFacts(files: KnownFile[]): Promise<void> {
    const lacking = files.filter(({ facts }) => !facts);
    if (lacking.length === 0) return;
    const results = await this.findFacts(lacking.map(({ path }) => path));
    for (const file of lacking) {
      const facts = results.get(file.path);
      if (!(facts instanceof VidtwinError)) file.facts = facts;
    }
  }

  #folderOf(file: string): KnownFolder {
    // `dirname` walks the name letter by letter, and is needed only near a root.
    const cut = file.lastIndexOf(sep);
    const known = cut > 0 ? this.folders.get(file.slice(0, cut)) : undefined;
    if (known) return known;
    const path = dirname(file);
    let folder = this.folders.get(path);
    if (!folder) {
      folder = { path, isExpiring: isExpiringPlace(path + sep), managedPlace: managedPlaceOf(path + sep) };
      this.folders.set(path, folder);
    }
    return folder;
  }
}

/** Unlike a report's saving, it counts the copies that add something: the user may yet give that up. */
function bytesToDecide({ files: [keeper, ...copies] }: ReportGroup): number {
  return copies.reduce((sum, copy) => sum + savingBeside(keeper, copy), 0);
}
