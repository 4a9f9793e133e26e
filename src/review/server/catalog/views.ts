/** The catalog's entries in the shapes that the page shows. */
import { printable } from '../../../util/terminal.js';
import type { Addition, FileDetails, Overlap, Segment } from '../../../match/types.js';
import { codecWorth } from '../../../search/quality.js';
import type { ReportFile } from '../../../report/report.js';
import type { CopyView, FileView, GroupView, HostView, Note, Row, Span, VersionView } from '../../api/index.js';
import { found } from '../http-error.js';
import { nameOf } from '../notes.js';
import { assess } from './assess.js';
import type { Catalog } from './catalog.js';
import { savingFrom, type Group, type KnownFile, type Member } from './group.js';

export function groupRow(group: Group): Row {
  const { undecided, standing, additions } = group.summary;
  const { file, listed } = group.keeper;
  return {
    id: group.id,
    name: nameOf(file.path),
    count: group.members.length,
    spareBytes: undecided.reduce((sum, { member }) => sum + savingFrom(member, group), 0),
    isDone: undecided.length === 0,
    standing,
    kinds: additions,
    poster: posterOf(file, listed),
  };
}

export function versionRow(catalog: Catalog, id: number): Row {
  const { a, differences } = found(catalog.versions[id], 'pair of versions');
  const poster = posterOf(catalog.fileAt(a.path), a);
  return { id, name: nameOf(a.path), count: 2, spareBytes: 0, isDone: false, kinds: differences, poster };
}

export function hostRow(catalog: Catalog, id: number): Row {
  const overlaps = found(catalog.hosts[id], 'video');
  const { path, startSeconds, endSeconds } = overlaps[0].a;
  const poster = { file: catalog.fileAt(path).id, seconds: (startSeconds + endSeconds) / 2 };
  return { id, name: nameOf(path), count: overlaps.length, spareBytes: 0, isDone: false, poster };
}

export function groupView(group: Group): GroupView {
  const copies = group.members.map((member) => copyView(member, group));
  return { row: groupRow(group), copies, keepReason: printable(keepReasonOf(group)) };
}

export function versionView(catalog: Catalog, id: number): VersionView {
  const { a, b, differences, segments } = found(catalog.versions[id], 'pair of versions');
  const side = (listed: ReportFile): VersionView['a'] => ({
    ...fileView({ ...catalog.fileAt(listed.path), facts: listed }),
    additions: shownAdditions(listed.additions ?? []),
  });
  return { a: side(a), b: side(b), differences, segments };
}

export async function hostView(catalog: Catalog, id: number): Promise<HostView> {
  const overlaps = found(catalog.hosts[id], 'video').toSorted((x, y) => x.a.startSeconds - y.a.startSeconds);
  const [host, ...parts] = [overlaps[0].a, ...overlaps.map(({ b }) => b)].map(({ path }) => catalog.fileAt(path));
  await catalog.loadFacts([host, ...parts]);
  const span = ({ startSeconds, endSeconds, coverage }: Overlap['a']): Span => ({ startSeconds, endSeconds, coverage });
  return {
    file: fileView(host),
    parts: overlaps.map(({ a, b, differences }, i) => {
      return { file: fileView(parts[i]), inHost: span(a), inPart: span(b), differences };
    }),
  };
}

export function skippedNote({ path, message }: { path: string; message: string }): Note {
  return { name: printable(path), text: printable(message.replace(`${path}: `, '')) };
}

function keepReasonOf({ reference, chosenBy, keeper, members, keepReason }: Group): string {
  if (reference !== undefined) return 'it is the reference';
  if (chosenBy === 'user') return 'you chose it';
  if (chosenBy === 'rules') return 'your keeper rules chose it';
  if (keeper !== members[0]) return 'it is the best copy that can be counted on';
  return keepReason ?? 'the scan ranked it first';
}

function copyView(member: Member, group: Group): CopyView {
  const { file, listed, choice } = member;
  const { distance, differences = [], offsetSeconds = 0, speed = 1, extraSeconds = 0, missingSeconds = 0 } = listed;
  const state = group.stateOf(member);
  const assessment = state === 'spare' ? assess(member, group) : undefined;
  return {
    ...fileView({ ...file, facts: listed }),
    ...{ distance, differences, offsetSeconds, speed, extraSeconds, missingSeconds, state },
    segments: segmentsOf(listed),
    isReference: file.path === group.reference,
    isKeptToo: state === 'spare' && choice === 'keepToo',
    assessment: assessment && {
      ...assessment,
      additions: shownAdditions(assessment.additions),
      obstacles: assessment.obstacles.map(printable),
    },
  };
}

/** One offset and one speed describe a copy in one piece, even where it runs past the first copy's ends. */
function segmentsOf({ segments = [], offsetSeconds = 0, speed = 1, durationSeconds }: ReportFile): Segment[] {
  if (segments.length > 1) return segments;
  const a = { startSeconds: offsetSeconds, endSeconds: offsetSeconds + speed * durationSeconds };
  return [{ a, b: { startSeconds: 0, endSeconds: durationSeconds } }];
}

function fileView({ id, path, folder, facts, moved }: KnownFile): FileView {
  const { bytes = 0, durationSeconds = 0, width = 0, height = 0, codec = '', frameRate = 0, bitRate = 0 } = facts ?? {};
  const { audioTracks = 0, subtitleTracks = 0, hdr = false, damaged = false, modifiedMs, details } = facts ?? {};
  const unreadable = !facts || facts.offline ? 'offline' : facts.undecodable ? 'undecodable' : undefined;
  return {
    ...{ id, name: nameOf(path), folder: printable(folder.path), bytes, modifiedMs, durationSeconds, width, height },
    ...{ codec, codecWorth: codecWorth(codec), frameRate, bitRate, audioTracks, subtitleTracks, hdr, damaged },
    details: details && shownDetails(details),
    unavailable: moved && !moved.quarantinePath ? 'deleted' : unreadable,
  };
}

function posterOf({ id }: KnownFile, { offline, undecodable, durationSeconds }: ReportFile): Row['poster'] {
  return offline || undecodable ? undefined : { file: id, seconds: durationSeconds / 2 };
}

/** Tags and the reasons that quote them come from the file, like its name. */
function shownDetails({
  audioLanguages,
  subtitleLanguages,
  chapters,
  capturedAt,
  place,
  camera,
}: FileDetails): FileDetails {
  return {
    audioLanguages: audioLanguages.map(printable),
    subtitleLanguages: subtitleLanguages.map(printable),
    chapters,
    capturedAt: capturedAt && printable(capturedAt),
    place: place && printable(place),
    camera: camera && printable(camera),
  };
}

function shownAdditions(additions: Addition[]): Addition[] {
  return additions.map(({ kind, reason }) => ({ kind, reason: printable(reason) }));
}
