import { formatBytes, formatDuration } from '../../util/units.js';
import type { FileView } from '../api.js';
import { make } from './dom.js';

interface Fact {
  label: string;
  text: (file: FileView) => string;
  score: (file: FileView) => number;
  /** What the highest score means. */
  praise: string;
}

/** From the least picture per bit to the most. Codecs in one entry are equals, and any other comes below all. */
const CODEC_GENERATIONS = [
  ['mpeg4', 'wmv3', 'vc1', 'theora'],
  ['h264', 'vp8'],
  ['hevc', 'vp9'],
  ['av1', 'vvc'],
];
const CODEC_NAMES: Record<string, string> = {
  h264: 'H.264',
  mpeg4: 'MPEG-4',
  mpeg2video: 'MPEG-2',
  mpeg1video: 'MPEG-1',
};

const FACTS: Fact[] = [
  {
    label: 'Resolution',
    text: ({ width, height, hdr }) => (width ? `${width}×${height}${hdr ? ' HDR' : ''}` : ''),
    score: ({ width, height, hdr }) => width * height + Number(hdr),
    praise: 'highest',
  },
  {
    label: 'Duration',
    text: ({ durationSeconds }) => (durationSeconds ? formatDuration(durationSeconds) : ''),
    score: ({ durationSeconds }) => Math.round(durationSeconds),
    praise: 'longest',
  },
  {
    label: 'Codec',
    text: ({ codec }) => CODEC_NAMES[codec] ?? codec.toUpperCase(),
    score: ({ codec }) => CODEC_GENERATIONS.findIndex((names) => names.includes(codec)),
    praise: 'most efficient',
  },
  {
    label: 'Bit rate',
    text: ({ bitRate }) => formatBitRate(bitRate),
    score: ({ bitRate }) => bitRate,
    praise: 'highest',
  },
  { label: 'Size', text: ({ bytes }) => formatBytes(bytes), score: ({ bytes }) => bytes, praise: 'largest' },
  { label: 'Tracks', text: describeTracks, score: (file) => file.audioTracks + file.subtitleTracks, praise: 'most' },
];

/** Gives the maker of each file's table of facts. A fact is marked where it is the best and some other file's is not. */
export function factTables(files: FileView[]): (file: FileView) => HTMLElement {
  const marks = FACTS.map(({ score, text }) => {
    const best = files.reduce((leader, file) => (score(file) > score(leader) ? file : leader));
    const isEqual = (file: FileView): boolean => score(file) === score(best) || text(file) === text(best);
    return files.every(isEqual) ? () => false : isEqual;
  });
  return (file) =>
    make(
      'dl',
      'facts',
      ...FACTS.map(({ label, text, praise }, i) => {
        const value = marks[i](file)
          ? make('dd', { className: 'best', title: `The ${praise} in this group` }, text(file))
          : make('dd', '', text(file) || '–');
        return make('div', '', make('dt', '', label), value);
      }),
    );
}

function formatBitRate(bitsPerSecond: number): string {
  if (bitsPerSecond === 0) return '';
  return bitsPerSecond < 999_500
    ? `${Math.round(bitsPerSecond / 1e3)} kbit/s`
    : `${(bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
}

function describeTracks({ audioTracks, subtitleTracks, unavailable }: FileView): string {
  if (unavailable === 'undecodable') return '';
  const audio = audioTracks ? `${audioTracks} audio` : 'No audio';
  return subtitleTracks ? `${audio}, ${subtitleTracks} sub${subtitleTracks === 1 ? '' : 's'}` : audio;
}
