import type { Addition } from '../match/types.js';
import { ignoring } from '../util/errors.js';
import type { Both, Findings } from './findings.js';
import { digestTracks, type TrackDigest } from './read/packets.js';
import type { Source } from './read/source.js';
import { hearWhole } from './read/through.js';
import { compareSound, type SoundSide } from './sound/tracks.js';

/** Containers round lengths and times. */
const SAME_LENGTH = { seconds: 0.5, share: 0.0005 };

/** Two files with the very same pictures, and nothing more to tell. */
export function sameFootage(durationSeconds: number): Findings {
  const none = { ranges: [], seconds: 0 };
  const pieces = [{ start: 0, end: durationSeconds, timing: { offset: 0, speed: 1 } }];
  return { pieces, distance: 0, differences: [], own: [none, none], additions: [[], []], soundDiffers: false, lead: 0 };
}

/** For a remux: one picture track in two containers. Nothing comes back for any other pair. */
export async function compareRemux(
  sources: Both<Source>,
  channels: Both<number[]>,
  onShare: (share: number) => void,
): Promise<Findings | undefined> {
  const [a, b] = sources;
  const slack = SAME_LENGTH.seconds + SAME_LENGTH.share * a.hash.durationSeconds;
  const showsAlike =
    (['codec', 'width', 'height', 'hdr', 'damaged'] as const).every((fact) => a.hash[fact] === b.hash[fact]) &&
    (['rotation', 'flipped'] as const).every((fact) => a.decoder.info[fact] === b.decoder.info[fact]) &&
    Math.abs(a.hash.durationSeconds - b.hash.durationSeconds) <= slack;
  // A file whose packets cannot be copied may still decode.
  const tracks = showsAlike && (await digestTracks(sources, onShare).catch(ignoring('DECODE_FAILED', 'NO_DECODER')));
  const isSame = (one: TrackDigest, other: TrackDigest): boolean =>
    one.digest === other.digest && Math.abs(one.seconds - other.seconds) <= slack;
  if (!tracks || tracks[0][0].digest === '' || !isSame(tracks[0][0], tracks[1][0])) return undefined;

  const findings = sameFootage(a.hash.durationSeconds);
  const [own, others] = tracks.map((all) => all.slice(1));
  const hasAll = (some: TrackDigest[], all: TrackDigest[]): boolean =>
    some.every((one) => all.some((other) => isSame(one, other)));
  if (hasAll(own, others) && hasAll(others, own)) return findings;
  const sides: SoundSide[] = [];
  for (const [side, source] of sources.entries())
    sides.push({ tracks: (await hearWhole(source)).map((bands) => [bands]), channels: channels[side], ownFootage: [] });
  const { additions, differs } = compareSound([sides[0], sides[1]], findings.pieces);
  const kept = (side: number): Addition[] =>
    hasAll(tracks[side].slice(1), tracks[1 - side].slice(1)) ? [] : additions[side];
  return { ...findings, additions: [kept(0), kept(1)], soundDiffers: differs };
}
