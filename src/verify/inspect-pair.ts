import { decodeFingerprint } from '../fingerprint/fingerprint-format.js';
import { hasMotion } from '../match/sound.js';
import type { Addition } from '../match/types.js';
import { countVideoStreams } from '../media/container/transport-streams.js';
import type { Metadata } from '../media/decoder.js';
import { examine, type Examination, type Refusal } from './examine.js';
import { detailsOf, ownExtras, type Tagged } from './extras.js';
import { probesFirst } from './find.js';
import { matchOf, reversed, swapped, type Both, type Findings } from './findings.js';
import type { InspectedSide, Inspection } from './inspector.js';
import { haveSameBytes } from './read/packets.js';
import type { Source } from './read/source.js';
import { compareRemux, sameFootage } from './same-packets.js';

export interface PairOptions extends Omit<Examination, 'channels'> {
  modifiedMs: Both<number>;
  signal: AbortSignal | undefined;
}

const DIFFERING_BYTES: Addition = {
  kind: 'footage',
  reason: 'it is the same as the other copy but for some bytes, so one of them may be corrupt',
};

/** Finds what each of two files has that the other lacks, by the cheapest means that settles it. */
export async function inspectPair(sources: Both<Source>, options: PairOptions): Promise<Inspection> {
  const [a, b] = sources;
  const verified = options.depth === 'verify';
  const isTwin = a.hash.contentId === b.hash.contentId;
  const isIdentical =
    isTwin && (!verified || (await haveSameBytes(a.hash.path, b.hash.path, options.signal, options.onShare)));
  const tagged: Tagged[] = [];
  for (const [side, source] of (isIdentical ? [a, a] : sources).entries()) {
    const metadata = await readMetadata(source, verified && !isIdentical, options.signal);
    tagged.push({ metadata, details: detailsOf(metadata, options.modifiedMs[isIdentical ? 0 : side]) });
  }
  const [aChannels, bChannels] = tagged.map(({ metadata }) => metadata.audio.map(({ channels }) => channels));
  const findings = isIdentical
    ? sameFootage(a.hash.durationSeconds)
    : await compare(sources, { ...options, channels: [aChannels, bChannels] });
  if ('verdict' in findings) return { ...findings, verified };

  const sideOf = (side: number): InspectedSide => {
    const found = isIdentical ? [] : [...findings.additions[side], ...ownExtras(tagged[side], tagged[1 - side])];
    return { additions: isTwin && !isIdentical ? [DIFFERING_BYTES, ...found] : found, details: tagged[side].details };
  };
  const match = matchOf([a.hash, b.hash], findings);
  const isVersion = match.differences.includes('sound') || match.differences.includes('recut');
  return { verdict: isVersion ? 'version' : 'copy', verified, match, a: sideOf(0), b: sideOf(1), lead: findings.lead };
}

async function readMetadata(source: Source, isWhole: boolean, signal: AbortSignal | undefined): Promise<Metadata> {
  const metadata = await source.recall('metadata', () => source.decoder.readMetadata());
  const streams = isWhole ? await source.recall('streams', () => countVideoStreams(source.hash.path, signal)) : 0;
  return { ...metadata, otherVideoTracks: Math.max(metadata.otherVideoTracks, streams - 1) };
}

async function compare(sources: Both<Source>, examination: Examination): Promise<Findings | Refusal> {
  const { depth, channels, onShare } = examination;
  const remux = depth === 'verify' ? await compareRemux(sources, channels, onShare) : undefined;
  const isOtherTalk = remux?.soundDiffers && !hasMotion(decodeFingerprint(sources[0].hash.fingerprint));
  if (remux && !isOtherTalk) return remux;
  if (probesFirst(...sources)) return examine(sources, examination);
  const found = await examine(swapped(sources), { ...examination, channels: swapped(channels) });
  return 'verdict' in found ? found : reversed(found);
}
