import { basename, dirname } from 'node:path';
import { VidtwinError } from '../../util/errors.js';
import type { VideoFacts } from '../../fingerprint/video-hash.js';
import type { Report, ReportFile } from '../../report/report.js';
import type { Overlap } from '../../match/types.js';
import { printable } from '../../util/terminal.js';
import type { CopyState, FileView, GroupView, HostView, Note, Row, Span } from '../api.js';
import { found } from './http-error.js';

export type Facts = VideoFacts & Pick<ReportFile, 'offline' | 'undecodable'>;
export type FactFinder = (paths: string[]) => Promise<Map<string, VideoFacts | VidtwinError>>;

/** A file of the scan. The page can name a file only by its place in the catalog. */
export interface KnownFile {
  id: number;
  path: string;
  /** A report has none for a file that is only in an overlap, so those are fetched when first shown. */
  facts?: Facts;
  quarantinePath?: string;
}

export interface Member {
  file: KnownFile;
  listed: ReportFile;
  state: CopyState;
}

export interface Group {
  id: number;
  reference?: string;
  members: Member[];
}

/** A scan's results, with what the user has since decided, in the shapes that the page shows. */
export class Catalog {
  /** Largest saving first. The order never changes, so that rows do not jump while the user works. */
  readonly groups: Group[];
  readonly hosts: Overlap[][];
  readonly #files: KnownFile[] = [];
  readonly #byPath = new Map<string, KnownFile>();

  constructor(
    readonly report: Report,
    private readonly findFacts: FactFinder,
  ) {
    const groups = report.groups.map(({ reference, files }) => {
      const members = files.map((listed, i): Member => {
        return { file: this.#fileAt(listed.path, listed), listed, state: i === 0 ? 'keep' : 'spare' };
      });
      return { reference, members, saving: bytesIn(members, 'spare') };
    });
    this.groups = groups
      .sort((a, b) => b.saving - a.saving)
      .map(({ reference, members }, id) => ({ id, reference, members }));
    const byHost = new Map<string, Overlap[]>();
    for (const overlap of report.overlaps ?? []) {
      if (!byHost.get(overlap.a.path)?.push(overlap)) byHost.set(overlap.a.path, [overlap]);
    }
    this.hosts = [...byHost.values()].sort((a, b) => b.length - a.length);
  }

  groupRows(query: string): Row[] {
    const matches = matcher(query);
    return this.groups.filter(({ members }) => members.some(({ file }) => matches(file.path))).map(rowOf);
  }

  hostRows(query: string): Row[] {
    const matches = matcher(query);
    return this.hosts.flatMap((overlaps, id) => {
      if (!overlaps.some(({ a, b }) => matches(a.path) || matches(b.path))) return [];
      const { path, startSeconds, endSeconds } = overlaps[0].a;
      const poster = { file: this.#fileAt(path).id, seconds: (startSeconds + endSeconds) / 2 };
      return { id, name: nameOf(path), count: overlaps.length, spareBytes: 0, isDone: false, poster };
    });
  }

  skipped(query: string): Note[] {
    const matches = matcher(query);
    const files = this.report.skipped.filter(({ path }) => matches(path));
    return files.map(({ path, message }) => ({
      name: printable(path),
      text: printable(message.replace(`${path}: `, '')),
    }));
  }

  groupView(group: Group): GroupView {
    const copies = group.members.map(({ file, listed, state }) => {
      const { distance, differences = [], offsetSeconds = 0, speed = 1, extraSeconds = 0, missingSeconds = 0 } = listed;
      const match = { distance, differences, offsetSeconds, speed, extraSeconds, missingSeconds };
      return { ...viewOf(file), ...match, state, isReference: file.path === group.reference };
    });
    return { row: rowOf(group), copies };
  }

  async hostView(id: number): Promise<HostView> {
    const overlaps = found(this.hosts[id], 'video').toSorted((x, y) => x.a.startSeconds - y.a.startSeconds);
    const [host, ...parts] = [overlaps[0].a, ...overlaps.map(({ b }) => b)].map(({ path }) => this.#fileAt(path));
    await this.#loadFacts([host, ...parts]);
    const span = ({ startSeconds, endSeconds, coverage }: Overlap['a']): Span => ({
      startSeconds,
      endSeconds,
      coverage,
    });
    return {
      file: viewOf(host),
      parts: overlaps.map(({ a, b, differences }, i) => ({
        file: viewOf(parts[i]),
        inHost: span(a),
        inPart: span(b),
        differences,
      })),
    };
  }

  /** A file's facts as scanned, with the path that it has now. */
  async video(id: number): Promise<Facts> {
    const file = found(this.#files[id], 'file');
    await this.#loadFacts([file]);
    return { ...found(file.facts, 'video'), path: file.quarantinePath ?? file.path };
  }

  #fileAt(path: string, facts?: Facts): KnownFile {
    let file = this.#byPath.get(path);
    if (!file) {
      file = { id: this.#files.length, path, facts };
      this.#files.push(file);
      this.#byPath.set(path, file);
    }
    return file;
  }

  async #loadFacts(files: KnownFile[]): Promise<void> {
    const lacking = files.filter(({ facts }) => !facts);
    if (lacking.length === 0) return;
    const results = await this.findFacts(lacking.map(({ path }) => path));
    for (const file of lacking) {
      const facts = results.get(file.path);
      if (!(facts instanceof VidtwinError)) file.facts = facts;
    }
  }
}

export function keeperOf({ members }: Group): Member {
  return members.find(({ state }) => state === 'keep')!;
}

export function bytesIn(members: Member[], wanted: CopyState): number {
  return members.reduce((sum, { listed, state }) => sum + (state === wanted && !listed.offline ? listed.bytes : 0), 0);
}

export function nameOf(path: string): string {
  return printable(basename(path));
}

function rowOf(group: Group): Row {
  const { id, members } = group;
  const { file, listed } = keeperOf(group);
  return {
    id,
    name: nameOf(file.path),
    count: members.length,
    spareBytes: bytesIn(members, 'spare'),
    isDone: members.every(({ state }) => state !== 'spare'),
    poster: listed.offline || listed.undecodable ? undefined : { file: file.id, seconds: listed.durationSeconds / 2 },
  };
}

function viewOf({ id, path, facts }: KnownFile): FileView {
  const { bytes = 0, durationSeconds = 0, width = 0, height = 0, codec = '', frameRate = 0, bitRate = 0 } = facts ?? {};
  const { audioTracks = 0, subtitleTracks = 0, hdr = false, damaged = false } = facts ?? {};
  return {
    ...{ id, name: nameOf(path), folder: printable(dirname(path)), bytes, durationSeconds, width, height, codec },
    ...{ frameRate, bitRate, audioTracks, subtitleTracks, hdr, damaged },
    unavailable: !facts || facts.offline ? 'offline' : facts.undecodable ? 'undecodable' : undefined,
  };
}

/** Every word of the query must be in the path. macOS stores accents apart from their letters. */
function matcher(query: string): (path: string) => boolean {
  const fold = (text: string): string => text.normalize().toLowerCase();
  const words = fold(query).split(/\s+/).filter(Boolean);
  return (path) => words.every((word) => fold(path).includes(word));
}
