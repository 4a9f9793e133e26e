import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { lastAtMost, type Range } from '../../../util/range.js';
import { isDeep, isHdr, readBitstream } from '../codec/bitstream.js';
import { mainVideo } from '../main-video.js';
import { expectPlain, MATROSKA_CODEC_IDS, MAX_READ_BYTES, PLAIN_START_SECONDS, UnusualContainer } from '../types.js';
import type { Header, IndexedTrack, Packet, PacketIndex, TrackInfo } from '../types.js';
import { child } from './boxes.js';
import { readEdit, shownDuration, type Edit } from './edit.js';
import { FragmentTable } from './fragments.js';
import { isSubtitles, ticksPerSecond, type Movie, type Track } from './movie.js';
import { CODECS, readPicture, storedSize, unindexedCodec } from './picture.js';
import { SampleTable, type Sample, type Samples } from './samples.js';

const ENABLED_FLAG = 1;
/** Compressed sound has up to 400 a second, and raw sound one for each of its own. */
const MOST_SOUND_SAMPLES = 20_000;

/** Reads the index of the main video track. Edit lists that do more than cut the ends are left to ffmpeg. */
export async function readMp4Track(file: FileHandle, movie: Movie): Promise<IndexedTrack> {
  const videos = movie.tracks.filter(({ handler }) => handler === 'vide');
  const track = videos.length === 1 ? videos[0] : chooseVideo(movie, videos);
  expectPlain(CODECS.has(track.code), 'another codec');
  const { setup, transfer, statesColour, ...picture } = readPicture(movie, track);
  const samples = movie.isFragmented ? new FragmentTable(movie, track) : new SampleTable(track.table);
  const mediaSeconds = samples.totalTicks / ticksPerSecond(track);
  const edit = readEdit(movie, track, mediaSeconds);
  const index = {
    codecId: MATROSKA_CODEC_IDS[picture.codec],
    codecPrivate: setup,
    ...timed(file, track, samples, edit),
  };
  if (movie.isFragmented) expectPlain(index.keySeconds[0] <= PLAIN_START_SECONDS, 'a late start');
  const sequence = await readBitstream(picture.codec, setup, async () => (await index.read(0, -Infinity))[0]?.data);

  const isPlain =
    videos.length === 1 &&
    samples instanceof SampleTable &&
    samples.fixedBytes === 0 &&
    !child(movie.header, 'mvex') &&
    !edit.isCut &&
    (statesColour || !isDeep(picture.codec, setup));
  const info: TrackInfo = {
    ...picture,
    stream: `V:${videos.indexOf(track)}`,
    pixelAspect: picture.pixelAspect ?? sequence.pixelAspect ?? 1,
    hdr: isHdr(sequence, transfer),
    flipped: false,
    durationSeconds: isPlain ? mediaSeconds : shownDuration(movie, track, edit, mediaSeconds),
    durationIsExact: isPlain,
    frameRate: samples.count / mediaSeconds,
    ...otherTracks(movie),
  };
  return { info, index, isCut: edit.isCut, soundBytes: (seconds) => soundBytes(movie, seconds) };
}

/** The facts of a track whose packets are left to ffmpeg. */
export function readMp4Header(movie: Movie): Header {
  const [track, ...others] = movie.tracks.filter(({ handler }) => handler === 'vide');
  expectPlain(track && others.length === 0 && !movie.isFragmented && unindexedCodec(track), 'no clear video');
  const { codec, width, height, rotation, pixelAspect, transfer } = readPicture(movie, track);
  expectPlain(pixelAspect && (transfer !== undefined || codec !== 'prores'), 'only its frames describe the picture');
  const { count, totalTicks } = new SampleTable(track.table);
  const mediaSeconds = totalTicks / ticksPerSecond(track);
  const edit = readEdit(movie, track, mediaSeconds);
  expectPlain(!edit.isCut && edit.shiftSeconds <= 0, 'an edit');
  const info: TrackInfo = {
    ...{ stream: 'V:0', codec, width, height, rotation, pixelAspect, flipped: false, hdr: isHdr({}, transfer) },
    durationSeconds: shownDuration(movie, track, edit, mediaSeconds),
    durationIsExact: false,
    frameRate: count / mediaSeconds,
    ...otherTracks(movie),
  };
  return { info, layout: { format: 'mov', origin: 0, videoOrigin: 0, reorders: codec === 'mpeg2video' } };
}

function otherTracks({ tracks }: Movie): Pick<TrackInfo, 'audioTracks' | 'subtitleTracks'> {
  return {
    audioTracks: tracks.filter(({ handler }) => handler === 'soun').length,
    subtitleTracks: tracks.filter(isSubtitles).length,
  };
}

function soundBytes(movie: Movie, { start, end }: Range): Range[] {
  const track = movie.tracks.find(({ handler }) => handler === 'soun');
  expectPlain(track && !movie.isFragmented, 'no table of the sound');
  const samples = new SampleTable(track.table);
  const numberAt = (seconds: number): number => (seconds * ticksPerSecond(track) * samples.count) / samples.totalTicks;
  const last = numberAt(end);
  expectPlain(last - numberAt(start) <= MOST_SOUND_SAMPLES, 'raw sound');
  const ranges: Range[] = [];
  for (const { number, offset, bytes } of samples.from(Math.max(Math.floor(numberAt(start)), 0))) {
    if (number > last) break;
    ranges.push({ start: offset, end: offset + bytes });
  }
  return ranges;
}

function chooseVideo({ isFragmented }: Movie, videos: Track[]): Track {
  expectPlain(videos.length > 0 && !isFragmented && !videos.some(({ isChapters }) => isChapters), 'no clear video');
  return mainVideo(videos, (track) => {
    const [codec] = CODECS.get(track.code) ?? [];
    if (!codec) throw new UnusualContainer('another codec');
    const { count, totalTicks } = new SampleTable(track.table);
    const { width, height } = storedSize(track);
    const isDefault = (child(track.box, 'tkhd')![3] & ENABLED_FLAG) !== 0;
    return { codec, frames: count, seconds: totalTicks / ticksPerSecond(track), pixels: width * height, isDefault };
  })!;
}

/** An edit list may hide the first key frame. It is listed at 0, and read on to the first frame shown. */
function timed(
  file: FileHandle,
  track: Track,
  samples: Samples,
  { shiftSeconds, shownSeconds, isCut }: Edit,
): Pick<PacketIndex, 'keySeconds' | 'read'> {
  const scale = ticksPerSecond(track);
  const toSeconds = (ticks: number): number => ticks / scale + shiftSeconds;
  const allSeconds = samples.keyTicks().map(toSeconds);
  const first = Math.max(lastAtMost(allSeconds, 0), 0);
  const shown = allSeconds.slice(first).filter((seconds) => !isCut || seconds < shownSeconds);
  expectPlain(shown.length > 0, 'no key frames');
  const read = async (key: number, untilSeconds: number): Promise<Packet[]> => {
    const wanted: Sample[] = [];
    let lacksFrame = false;
    for (const sample of samples.from(samples.keys[first + key])) {
      const seconds = toSeconds(sample.ticks);
      if (wanted.length > 0 && seconds > untilSeconds && !(lacksFrame && wanted.length > 1)) break;
      lacksFrame = untilSeconds >= 0 && seconds < 0 && (lacksFrame || wanted.length === 0);
      wanted.push(sample);
    }
    // A key frame that is hidden by less than a frame or two stands in for the first.
    const earliest = lacksFrame && wanted.length === 1 ? 0 : -Infinity;
    const keys = new Set(samples.keys.slice(first + key, first + key + wanted.length));
    const data = await readSamples(file, wanted);
    return wanted
      .map(({ number, ticks }, i) => ({
        seconds: Math.max(toSeconds(ticks), earliest),
        isKey: keys.has(number),
        data: data[i],
      }))
      .filter((packet, i) => packet.data.length === wanted[i].bytes);
  };
  return { keySeconds: shown.map((seconds) => Math.max(seconds, 0)), read };
}

/** One read covers neighbouring samples and the sound between them. */
async function readSamples(file: FileHandle, samples: Sample[]): Promise<Buffer[]> {
  expectPlain(samples.length > 0, 'a key frame is in no chunk');
  const start = samples.reduce((lowest, { offset }) => Math.min(lowest, offset), Infinity);
  const end = samples.reduce((highest, { offset, bytes }) => Math.max(highest, offset + bytes), 0);
  expectPlain(start >= 0 && end - start <= MAX_READ_BYTES && Number.isSafeInteger(end), 'too much to hold');
  const data = await readAt(file, start, end - start);
  return samples.map(({ offset, bytes }) => data.subarray(offset - start, offset - start + bytes));
}
