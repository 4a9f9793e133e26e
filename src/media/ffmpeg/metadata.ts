import { STILL_CODECS } from '../container/main-video.js';
import type { Metadata } from '../decoder.js';
import { runProbe, type Job } from './probe.js';

interface Probed {
  streams?: {
    codec_type?: string;
    codec_name?: string;
    codec_tag_string?: string;
    channels?: number;
    disposition?: { attached_pic?: number; forced?: number };
    tags?: Record<string, string>;
  }[];
  chapters?: unknown[];
  format?: { format_name?: string; tags?: Record<string, string> };
}

const ENTRIES = [
  'format=format_name:format_tags:stream=codec_type,codec_name,codec_tag_string,channels:stream_tags',
  'stream_disposition=attached_pic,forced:chapter=id',
].join(':');
/** Time codes, chapter titles, streaming hints, and the signalling of a broadcast, which has no code. */
const BOOKKEEPING_TRACK = /^(tmcd|text|tx3g|rtp |mp4s|ID3 |CUEI|\[.*)?$/;

export async function readMetadata(job: Job): Promise<Metadata> {
  const { streams = [], chapters = [], format } = await runProbe<Probed>(job, ENTRIES);
  const ofType = (type: string): typeof streams => streams.filter(({ codec_type }) => codec_type === type);
  const languageOf = ({ tags }: (typeof streams)[number]): string => lowerCased(tags).language?.toLowerCase() || 'und';
  const videos = ofType('video').filter(({ disposition }) => !disposition?.attached_pic);
  const moving = videos.filter(({ codec_name = '' }) => !STILL_CODECS.includes(codec_name));
  return {
    audio: ofType('audio').map((stream) => ({ language: languageOf(stream), channels: stream.channels ?? 0 })),
    subtitles: ofType('subtitle').map((stream) => ({
      language: languageOf(stream),
      isForced: stream.disposition?.forced === 1,
    })),
    otherVideoTracks: Math.max(moving.length - 1, 0),
    dataTracks: ofType('data')
      .map(({ codec_tag_string = '' }) => codec_tag_string)
      .filter((code) => !BOOKKEEPING_TRACK.test(code)),
    chapters: chapters.length,
    container: format?.format_name?.includes('matroska') ? 'matroska' : 'other',
    tags: { ...lowerCased(videos[0]?.tags), ...lowerCased(format?.tags) },
  };
}

function lowerCased(tags: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(tags).map(([name, value]) => [name.toLowerCase(), String(value)]));
}
