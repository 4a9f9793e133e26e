import { extensionOf } from './extensions.js';

/** Which of the names in a folder belong to which of its videos. Nothing here touches the disk. */

export interface Companion {
  /** Below the folder, with `/` between names. */
  name: string;
  /** The names of the videos that it belongs to: `film.srt` serves both `film.avi` and `film.mkv`. */
  owners: string[];
}

export const SUBTITLE_FOLDER = /^sub(title)?s$/i;
const SUBTITLES = new Set('ass idx smi srt ssa sub sup ttml vtt'.split(' '));
/** Kodi, Plex and Jellyfin read these as being about the film whose folder they are in. */
const FILM_FOLDER_FILE = /^(movie\.(nfo|xml)|(poster|fanart|backdrop|banner|clearlogo|landscape)\.(jpe?g|png|webp))$/i;
/** A film, its sample and its trailer. A folder with more is a collection. */
const MOST_VIDEOS_OF_ONE_FILM = 3;

/** What programs put between a video's stem and the extension, without a dot. */
const STEM_SUFFIX =
  /(-(poster|thumb|fanart|banner|landscape|clearart|clearlogo|discart|keyart|mediainfo|proj|\d+-\d+(?=\.bif))|m\d\d(?=\.xml)|r\d\d(?=\.bim)|_(en|eng|english|subs?|subtitles)(?=\.(srt|vtt|ass)))\.\w+$/;
/** What photo exporters add to the stem of a still's video. */
const MOTION_SUFFIX = /([_-](hevc|live|motion)|\.(heic|jpe?g))$/;
/** Google Takeout numbers `a(1).mp4` as `a.mp4(1).json`, and cuts a sidecar's stem to this many characters. */
const TAKEOUT_NUMBERED = /^(.*?)(\.\w+)(?:\.s[a-z-]*)?(\(\d+\))\.json$/;
const TAKEOUT_STEM_LENGTH = 46;

/** Only cameras write these, so they are never a video's poster. */
const CAMERA_STILLS = new Set('arw cr2 cr3 dng heic heif hif nef orf raf rw2'.split(' '));
const OTHER_STILLS = new Set('avif jpeg jpg jxl png tif tiff'.split(' '));
const CAMERA_NAME = /^[a-z_]{0,6}-?\d{3}/i;
/** Live Photos last 3 s, and other makers' motion photos up to 10. Beside a longer video, a picture is its poster. */
const LONGEST_MOTION_PHOTO_SECONDS = 15;

/** Gives each video's companions. `others` are the folder's other files, and those in its subtitle folder. */
export function companionsByVideo(videos: string[], others: string[]): Map<string, Companion[]> {
  const [byKey, byPhotoStem] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const video of videos) {
    for (const key of keysOfVideo(video)) append(byKey, key, video);
    append(byPhotoStem, photoStemOf(video), video);
  }
  const companions = new Map<string, Companion[]>();
  for (const name of others) {
    const named = keysOfCompanion(name).find((key) => byKey.has(key));
    const isPicture = [CAMERA_STILLS, OTHER_STILLS].some((stills) => stills.has(extensionOf(name)));
    const halves = (isPicture && byPhotoStem.get(stemOf(name))) || [];
    const owners = [
      ...new Set([...(named === undefined ? ownersByFolder(name, videos) : byKey.get(named)!), ...halves]),
    ];
    for (const owner of owners) append(companions, owner, { name, owners });
  }
  return companions;
}

/** Whether a video and its companion `name` are the two halves of one photo. */
export function isStillOf(name: string, video: { name: string; durationSeconds: number }): boolean {
  const [stem, extension] = [stemOf(name), extensionOf(name)];
  if (CAMERA_STILLS.has(extension)) return true;
  const hasSameStem = [stemOf(video.name), photoStemOf(video.name)].includes(stem.replace(/\.mp$/, ''));
  const mayBePoster = video.durationSeconds > LONGEST_MOTION_PHOTO_SECONDS && !CAMERA_NAME.test(name);
  return OTHER_STILLS.has(extension) && hasSameStem && !mayBePoster;
}

function keysOfVideo(video: string): string[] {
  const [name, stem] = [folded(video), stemOf(video)];
  const cut = name.length > TAKEOUT_STEM_LENGTH ? [`${name.slice(0, TAKEOUT_STEM_LENGTH)}.json`] : [];
  return [...new Set([name, stem, ...cut])];
}

/** The closest first: `film.2.srt` belongs to `film.2.mkv` if there is one, and else to `film.mkv`. */
function keysOfCompanion(path: string): string[] {
  const [name, folder] = folded(path).split('/').reverse();
  const stems = [...name.matchAll(/(?<=.)\./g)].map(({ index }) => name.slice(0, index)).reverse();
  const renumbered = name.replace(TAKEOUT_NUMBERED, '$1$3$2');
  const keys = [renumbered, ...stems.slice(0, 1), name.replace(STEM_SUFFIX, ''), ...stems.slice(1)];
  return folder === undefined || SUBTITLE_FOLDER.test(folder) ? keys : [folder];
}

function ownersByFolder(name: string, videos: string[]): string[] {
  const isOfFilm = FILM_FOLDER_FILE.test(name) || name.includes('/');
  const most = isOfFilm ? MOST_VIDEOS_OF_ONE_FILM : SUBTITLES.has(extensionOf(name)) ? 1 : 0;
  return videos.length <= most ? videos : [];
}

function photoStemOf(video: string): string {
  return stemOf(video).replace(MOTION_SUFFIX, '');
}

function stemOf(name: string): string {
  return folded(name).replace(/(?<=.)\.[^.]*$/, '');
}

function folded(name: string): string {
  return name.normalize().toLowerCase();
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
