import type { VNode } from 'preact';
import { formatBytes, formatCount, formatDuration } from '../../../util/units.js';
import type { FileView } from '../../api/index.js';
import { dateText } from '../words.js';

interface Fact {
  label: string;
  text: (file: FileView) => string;
  /** More is better, where that can be said. */
  score?: (file: FileView) => number;
}

const CODEC_NAMES: Record<string, string> = {
  h264: 'H.264',
  mpeg4: 'MPEG-4',
  mpeg2video: 'MPEG-2',
  mpeg1video: 'MPEG-1',
};
const languageNames = new Intl.DisplayNames('en', { type: 'language' });

const FACTS: Fact[] = [
  {
    label: 'Picture',
    text: ({ width, height, hdr }) => (width ? `${width}×${height}${hdr ? ' HDR' : ''}` : ''),
    score: ({ width, height, hdr }) => width * height + Number(hdr),
  },
  {
    label: 'Length',
    text: ({ durationSeconds }) => (durationSeconds ? formatDuration(durationSeconds) : ''),
    score: ({ durationSeconds }) => Math.round(durationSeconds),
  },
  { label: 'Codec', text: ({ codec }) => CODEC_NAMES[codec] ?? codec.toUpperCase(), score: (file) => file.codecWorth },
  { label: 'Bit rate', text: ({ bitRate }) => formatBitRate(bitRate) },
  { label: 'Size', text: ({ bytes }) => formatBytes(bytes) },
  { label: 'Modified', text: ({ modifiedMs }) => (modifiedMs === undefined ? '' : dateText(modifiedMs)) },
  {
    label: 'Sound',
    text: (file) => (file.width ? describeTracks(file.audioTracks, file.details?.audioLanguages) : ''),
    score: ({ audioTracks }) => audioTracks,
  },
  {
    label: 'Subtitles',
    text: (file) => (file.width ? describeTracks(file.subtitleTracks, file.details?.subtitleLanguages) : ''),
    score: ({ subtitleTracks }) => subtitleTracks,
  },
];

/** The names of the columns that each file's facts stand in. */
export function FactLabels(): VNode {
  return (
    <div class="facts labels" aria-hidden="true">
      {FACTS.map(({ label }) => (
        <span>{label}</span>
      ))}
    </div>
  );
}

/** A fact is marked where it is the best among `peers`, and some other file's is not. */
export function Facts({ file, peers }: { file: FileView; peers: FileView[] }): VNode {
  const { capturedAt, camera, place, chapters } = file.details ?? {};
  const tags = [
    capturedAt && `Filmed ${dateText(capturedAt)}`,
    camera,
    place && `at ${place}`,
    chapters && formatCount(chapters, 'chapter'),
  ].filter(Boolean);
  return (
    <dl class="facts">
      {FACTS.map(({ label, text, score = () => 0 }) => {
        const isBest =
          peers.every((peer) => score(peer) <= score(file)) &&
          peers.some((peer) => score(peer) < score(file) && text(peer) !== text(file));
        return (
          <div>
            <dt>{label}</dt>
            <dd class={isBest ? 'best' : ''} title={isBest ? 'The best of these copies' : undefined}>
              {text(file) || '–'}
            </dd>
          </div>
        );
      })}
      {tags.length > 0 && (
        <div class="tags">
          <dt>Tags</dt>
          <dd>{tags.join(' · ')}</dd>
        </div>
      )}
    </dl>
  );
}

/** Nothing for a track whose language is not tagged. */
export function languageName(code: string | undefined): string | undefined {
  if (!code || code === 'und') return undefined;
  try {
    return languageNames.of(code);
  } catch {
    return code;
  }
}

function describeTracks(count: number, languages: string[] = []): string {
  const names = languages.map(languageName);
  if (names.some(Boolean)) return names.map((name) => name ?? 'untagged').join(', ');
  return count > 0 ? formatCount(count, 'track') : 'None';
}

function formatBitRate(bitsPerSecond: number): string {
  if (bitsPerSecond === 0) return '';
  return bitsPerSecond < 999_500
    ? `${Math.round(bitsPerSecond / 1e3)} kbit/s`
    : `${(bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
}
