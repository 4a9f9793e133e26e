import { forEachConcurrently } from '../../../util/concurrency.js';
import { entryAt } from '../../../files/disk.js';
import type { Filter, GroupCategory, ListRequest, Listing, Tally } from '../../api/index.js';
import { GROUP_CATEGORIES } from '../../api/index.js';
import type { Catalog } from './catalog.js';
import { entryMatcher, folderMatcher, foldersOf, wordMatcher, type Entry } from './filter.js';
import { FolderPairs } from './folder-pairs.js';
import { selectionOf, totalsOf, type Selection } from './selection.js';
import { sortedIds } from './sort.js';
import type { Group, Member } from './group.js';

/** Filters, counts and sorts a catalog. */
export class Lists {
  readonly pairs = new FolderPairs();
  readonly #versions: Entry[];
  readonly #hosts: Entry[];
  /** Each holds for as long as the group's summary is the same. */
  readonly #groups: Selection[] = [];
  /** Every kind of difference that has been seen. */
  readonly #kinds = new Set<string>();
  readonly #sizes = new Map<string, number>();
  #folders: string[] | undefined;

  constructor(private readonly catalog: Catalog) {
    this.#versions = catalog.versions.map(({ a, b, differences }, id) => {
      const files = [a, b].map(({ path }) => catalog.fileAt(path));
      const { folder } = files[0];
      return { id, files, folder, bytes: a.bytes + b.bytes, seconds: a.durationSeconds, kinds: differences };
    });
    this.#hosts = catalog.hosts.map((overlaps, id) => {
      const [{ a }] = overlaps;
      const files = [a, ...overlaps.map(({ b }) => b)].map(({ path }) => catalog.fileAt(path));
      const kinds = [...new Set(overlaps.flatMap(({ differences }) => differences))];
      const seconds = (a.endSeconds - a.startSeconds) / a.coverage || 0;
      return { id, files, folder: files[0].folder, bytes: 0, seconds, kinds };
    });
    for (const { kinds } of [...this.#versions, ...this.#hosts]) for (const kind of kinds) this.#kinds.add(kind);
  }

  /** The groups that pass a filter, in every category. */
  selectAll(filter: Filter): Selection[] {
    const matches = entryMatcher(filter);
    const isInFolder = filter.folder ? folderMatcher(filter.folder) : undefined;
    const selections: Selection[] = [];
    for (const group of this.catalog.groups) {
      const whole = this.#whole(group);
      if (!matches(whole)) continue;
      if (!isInFolder && filter.pair === undefined) {
        selections.push(whole);
        continue;
      }
      const isWanted = (member: Member): boolean =>
        member !== group.keeper &&
        (!isInFolder || isInFolder(member.file.folder)) &&
        (filter.pair === undefined || this.pairs.idOf(member, group) === filter.pair);
      if (!group.members.some(isWanted)) continue;
      const undecided = whole.undecided.filter(({ member }) => isWanted(member));
      selections.push(undecided.length === whole.undecided.length ? whole : selectionOf(group, undecided));
    }
    return selections;
  }

  select(filter: Filter, all = this.selectAll(filter)): Selection[] {
    return filter.category === 'all' ? all : all.filter(({ category }) => category === filter.category);
  }

  /** The versions and the hosts that pass a filter. */
  others(filter: Filter): { versions: Entry[]; parts: Entry[] } {
    const [matches, isInFolder] = [entryMatcher(filter), folderMatcher(filter.folder ?? '')];
    const passes = (entry: Entry): boolean =>
      filter.pair === undefined &&
      matches(entry) &&
      (!filter.folder || entry.files.some(({ folder }) => isInFolder(folder)));
    return { versions: this.#versions.filter(passes), parts: this.#hosts.filter(passes) };
  }

  folders(search?: string): string[] {
    const hasWords = wordMatcher(search);
    return (this.#folders ??= foldersOf(new Set(this.catalog.folders.keys()))).filter((folder) => hasWords(folder));
  }

  skipped(search?: string): { path: string; message: string }[] {
    const { skipped, blank = [] } = this.catalog.report;
    const hasWords = wordMatcher(search);
    const blanks = blank.map((path) => ({ path, message: 'it is blank: no frame has anything to compare' }));
    return [...skipped, ...blanks].filter(({ path }) => hasWords(path));
  }

  /** A report has no sizes for parts and skipped files. Gives whether any was found. */
  async measure(): Promise<boolean> {
    const files = [...this.skipped(), ...this.catalog.hosts.flat().map(({ b }) => b)];
    await forEachConcurrently(files, {}, async ({ path }) => {
      const stats = await entryAt(path).catch(() => undefined);
      if (stats?.isFile()) this.#sizes.set(path, Number(stats.size));
    });
    return this.#sizes.size > 0;
  }

  listing(request: ListRequest): Listing {
    const { category } = request;
    const [all, others] = [this.selectAll(request), this.others(request)];
    const [chosen, skipped] = [this.select(request, all), this.skipped(request.search)];
    const entries = category === 'versions' || category === 'parts' ? others[category] : chosen;
    const sum = (some: Entry[]): Tally => ({ count: some.length, bytes: some.reduce((n, { bytes }) => n + bytes, 0) });
    const byCategory = GROUP_CATEGORIES.map((name) => [name, totalsOf(this.select({ category: name }, all)).tally]);
    return {
      ids: sortedIds(entries, request),
      tallies: {
        ...(Object.fromEntries(byCategory) as Record<GroupCategory, Tally>),
        all: totalsOf(all).tally,
        versions: sum(others.versions),
        parts: { count: others.parts.length, bytes: this.#sizeOf(others.parts.flatMap(({ files }) => files.slice(1))) },
        skipped: { count: skipped.length, bytes: this.#sizeOf(skipped) },
      },
      movable: totalsOf(chosen).movable,
      differences: [...this.#kinds].sort(),
    };
  }

  #sizeOf(files: { path: string }[]): number {
    return [...new Set(files.map(({ path }) => path))].reduce((sum, path) => sum + (this.#sizes.get(path) ?? 0), 0);
  }

  #whole(group: Group): Selection {
    if (this.#groups[group.id]?.summary !== group.summary) {
      this.#groups[group.id] = selectionOf(group);
      for (const kind of this.#groups[group.id].kinds) this.#kinds.add(kind);
    }
    return this.#groups[group.id];
  }
}
