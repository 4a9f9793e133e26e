import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { readAt, withRegularFile } from './content-id.js';
import { extensionOf, hasVideoExtension } from './extensions.js';

/** Files that find their videos by path, and break when one moves. */

const PROJECTS = new Set(
  `aaf aep aepx blend camproj drp drt ezp fcp fcpxml hfp kdenlive lwks mepx mlt motn mswmm mvp osp otio ove pds prel
   prproj rpp tscproj veg vf vpj vproj vsp wfp wlmp wve xges`.split(/\s+/),
);
/** Scripts, cut lists and the playlists of streams. They are plain text, so they say which videos they need. */
const LISTS = new Set('avs edl ffconcat llc m3u8 mpd vpy'.split(' '));
/** Above any project that is text. What is larger holds its media, or scenes in 3D. */
const LARGEST_PROJECT_BYTES = 64 * 1024 * 1024;
/** Each format has its own escapes for other characters, so names are compared by their plain endings. */
const NOT_PLAIN = /[^\w.-]+/;

export function isProject(name: string): boolean {
  return PROJECTS.has(extensionOf(name));
}

export function mayNameVideos(name: string): boolean {
  return isProject(name) || LISTS.has(extensionOf(name));
}

/** The plain endings of the videos' names in a project. None when it cannot be read. */
export async function readNamedVideos(project: string): Promise<string[]> {
  try {
    const bytes = await withRegularFile(project, (file, size) =>
      readAt(file, 0, size > LARGEST_PROJECT_BYTES ? 0 : size),
    );
    const isPacked = bytes[0] === 0x1f && bytes[1] === 0x8b;
    const text = isPacked ? await promisify(gunzip)(bytes, { maxOutputLength: LARGEST_PROJECT_BYTES }) : bytes;
    // Without its zeros, UTF-16 reads as ASCII does.
    const words = text.toString('latin1').replaceAll('\0', '').toLowerCase().split(NOT_PLAIN);
    return [...new Set(words.filter(hasVideoExtension))];
  } catch {
    return [];
  }
}

/** Errs towards yes. */
export function isAmongNamed(video: string, named: string[]): boolean {
  const ending = video.toLowerCase().split(NOT_PLAIN).at(-1)!;
  return named.some((word) => word.endsWith(ending));
}
