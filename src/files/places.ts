import { SYNC_VERSION_FOLDERS } from './system-folders.js';

/** What a path's names say of the place where a file lies. Nothing here touches the disk. */

/** Each pattern stands for one or more whole names of a path, with `/` between them. */
function anyOf(...patterns: string[]): RegExp {
  return new RegExp(`(?:^|/)(?:${patterns.join('|')})/`, 'i');
}

const TRASH = anyOf(
  ...['\\.?Trash(?:es|-\\d+|-?Bin)?', '\\.(?:d|global|FilesByGoogle)Trash', 'Network Trash Folder', 'files_trashbin'],
  ...['[$.]?Recycle[. _]?Bin', '[#@.]recycle', 'RECYCLER', 'Recently Deleted', '\\.deleted'],
);
/** Android keeps a deleted or unfinished video in its folder, under a name that holds the day of its end. */
const TRASHED_NAME = /\/\.(?:trashed|pending)-\d+-[^/]*$/;

const SYNC_VERSIONS = anyOf(...SYNC_VERSION_FOLDERS);
/** Syncthing's, which may be kept in a folder of any name. */
const VERSIONED_NAME = /~\d{8}-\d{6}\.[^./]+$/;

const SNAPSHOTS = anyOf(
  ...['[#.@]snapshots?', '@Recently-Snapshot', '\\.zfs', '@GMT-[\\d.-]+', 'timeshift(?:-btrfs)?/snapshots'],
  ...['Backups\\.backupdb', '\\.timemachine', '\\.MobileBackups', 'com\\.apple\\.TimeMachine\\.localsnapshots'],
  ...['FileHistory', 'Windows\\.old', 'System Volume Information', '(?:hourly|daily|weekly|monthly|yearly)\\.\\d+'],
);

/** What applications make from a video for their own use, and delete when they see fit. */
const CACHES = anyOf(
  ...['\\.cache', 'Library/Caches', '@eaDir', '\\.@__thumb', 'Plex Versions', 'Plex Media Server/Cache'],
  ...['[^/]+\\.photoslibrary/(?:resources|private|scopes)', '[^/]+\\.(?:lrdata|fcpcache)', 'encoded-video'],
  ...['Render Files', 'Transcoded Media', 'CacheClip', 'Adobe Premiere Pro Video Previews'],
);

const LIBRARIES = anyOf(
  '[^/]+\\.(?:photos?|migratedphoto|ap|migratedap|imovie|tv|music|lr)library',
  '[^/]+\\.(?:fcpbundle|fcpxmld|theater|rcproject|imovieproject|imoviemobile|cocatalog|dra|pvt)',
  '[^/]+\\.(?:screenflow|cmproj|tscproj|logicx|band|app|framework)',
  '(?:iPhoto|Photo Booth) Library',
  '(?:iMovie|Final Cut) (?:Events|Projects|Original Media|Original Movies)(?:\\.localized)?',
  ...['iTunes (?:Media|Music)', '(?:TV|Music)/Media\\.localized', 'Movies/TV/Media', 'Apple TV/Media'],
  ...['Plex Media Server', 'Lightroom(?: CC)?/[^/]+/[^/]+/originals', '(?:Avid|OMFI) MediaFiles'],
  ...['steamapps', '\\.git'],
);

/** Discs, and the cards of cameras that index their clips as discs do. */
const DISCS = anyOf(
  ...['VIDEO_TS', 'HVDVD_TS', 'DVD_RTAV', 'MPEGAV', 'BDMV', 'BDAV', 'AVCHD', 'SD_VIDEO'],
  ...['XDROOT', 'BPAV', 'M4ROOT', 'PROAV', 'CONTENTS/(?:VIDEO|PROXY|CLIPS\\d{3})', '[^/]+\\.RD[CM]'],
);

const STRAY_FOLDERS = anyOf(
  ...['Downloads?', 'Téléchargements', 'Descargas', 'Telegram (?:Desktop|Video)', 'WhatsApp Video', 'Desktop'],
  ...['Incoming', 'Incomplete', 'Inbox', 'Unsorted', 'To ?sort', 'Te?mp', 'New folder(?: \\(\\d+\\))?'],
  ...['Untitled folder(?: \\d+)?', 'lost\\+found', 'recup_dir\\.\\d+', 'Copy of [^/]+', '[^/]+ (?:- )?copy(?: \\d+)?'],
);
/** What browsers, file managers and sync programs call a second file of one name. A year in brackets is no number. */
const COPY_NAMES = [
  /\(\d{1,3}\)$/,
  /[ _(-](?:copy|kopie|copie|copia|cópia|копия)(?: ?\d+)?\)?$/i,
  /^(?:copy(?: \(\d+\))? of|kopie von|copie de|copia de) /i,
  /conflicted copy|\.sync-conflict-|_conflict-\d|\.conflict\d*$/i,
];

const EXPIRING_PLACES: [RegExp, string][] = [
  [TRASH, 'the trash'],
  [TRASHED_NAME, 'the trash'],
  [SYNC_VERSIONS, "a sync program's old versions"],
  [VERSIONED_NAME, "a sync program's old versions"],
  [SNAPSHOTS, 'a snapshot or rotating backup'],
  [CACHES, "an application's cache"],
];

export const IN_LIBRARY = "an application's library";
export const IN_DISC = 'the folders of a disc or camera card';

const MANAGED_PLACES: [RegExp, string][] = [
  [LIBRARIES, IN_LIBRARY],
  [DISCS, IN_DISC],
  [SNAPSHOTS, 'a snapshot or rotating backup'],
  [CACHES, "an application's cache"],
];

/** The kind of place, in words, if other software will one day delete the file at `path`. */
export function expiringPlaceOf(path: string): string | undefined {
  return kindOf(path, EXPIRING_PLACES);
}

export function isExpiringPlace(path: string): boolean {
  return expiringPlaceOf(path) !== undefined;
}

/** The kind of place, in words, if other software counts on finding the file at `path`. */
export function managedPlaceOf(path: string): string | undefined {
  return kindOf(path, MANAGED_PLACES);
}

/**
 * How good a home `path` is for the copy to keep. Higher is better, and only the order has a meaning: a place that
 * expires is lowest, then come stray folders and the names of second copies, then files that someone has filed.
 */
export function placeRank(path: string): number {
  if (isExpiringPlace(path)) return 0;
  const names = withSlashes(path).split('/');
  const stem = names.pop()!.replace(/\.[^.]*$/, '');
  // Each folder counts, so that one which two paths share does not hide another.
  const strayFolders = names.filter((name) => STRAY_FOLDERS.test(`${name}/`)).length;
  return 1 / (1 + 2 * strayFolders + Number(COPY_NAMES.some((pattern) => pattern.test(stem))));
}

function kindOf(path: string, places: [RegExp, string][]): string | undefined {
  const text = withSlashes(path);
  return places.find(([pattern]) => pattern.test(text))?.[1];
}

function withSlashes(path: string): string {
  return path.normalize().replaceAll('\\', '/');
}
