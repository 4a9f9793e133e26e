import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { rounded } from '../../../util/range.js';
import { readBitstream } from '../codec/bitstream.js';
import { expectPlain, type Header } from '../types.js';
import { pictureInfo } from './picture.js';

interface Tag {
  type: number;
  seconds: number;
  data: Buffer;
}

const HEAD_BYTES = 1024 * 1024;
const TAG = { sound: 8, video: 9, script: 18, headerBytes: 11 };
const HAS_SOUND_FLAG = 4;
const [H264, AAC] = [7, 10];
/** The second byte of an H.264 or AAC tag. The set-up bytes follow at the sixth. */
const PACKET = { setup: 0, frame: 1, headerBytes: 5 };
const HIGHEST_FRAME_RATE = 120;

/** Reads an FLV file that holds H.264 and states its duration. */
export async function readFlvHeader(file: FileHandle): Promise<Header> {
  const head = await readAt(file, 0, HEAD_BYTES);
  const [script, ...tags] = tagsIn(head);
  const [videos, sounds] = [TAG.video, TAG.sound].map((wanted) => tags.filter(({ type }) => type === wanted));
  expectPlain(script?.type === TAG.script && videos.length + sounds.length === tags.length, 'other tracks');
  expectPlain(sounds.length > 0 === Boolean(head[4] & HAS_SOUND_FLAG), 'the sound starts late');
  const [setup, first] = videos;
  expectPlain(first && videos.every(({ data }) => (data[0] & 0x8f) === H264), 'another codec');
  expectPlain(setup.data[1] === PACKET.setup && first.data[1] === PACKET.frame, 'no set-up');
  const [setupBytes, frame] = [setup, first].map(({ data }) => data.subarray(PACKET.headerBytes));
  const sequence = await readBitstream('h264', setupBytes, () => Promise.resolve(frame));
  const frameRate = statedNumber(script.data, 'framerate');
  expectPlain(frameRate >= 1 && frameRate <= HIGHEST_FRAME_RATE, 'no frame rate');

  const delayOf = ({ data }: Tag): number => data.readIntBE(2, 3) / 1000;
  const videoOrigin = rounded(first.seconds + delayOf(first), 3);
  const firstSound = sounds.find(({ data }) => data[0] >> 4 !== AAC || data[1] !== PACKET.setup);
  return {
    info: {
      ...pictureInfo(sequence),
      codec: 'h264',
      durationSeconds: rounded(statedNumber(script.data, 'duration'), 6),
      frameRate,
      audioTracks: Math.min(sounds.length, 1),
      subtitleTracks: 0,
    },
    layout: {
      format: 'flv',
      origin: Math.min(videoOrigin, firstSound?.seconds ?? Infinity),
      videoOrigin,
      reorders: videos.some((tag) => delayOf(tag) !== 0),
    },
  };
}

/** Each is followed by its own size, in four bytes. */
function tagsIn(head: Buffer): Tag[] {
  const tags: Tag[] = [];
  for (let at = head.readUInt32BE(5) + 4, end; at + TAG.headerBytes <= head.length; at = end + 4) {
    end = at + TAG.headerBytes + head.readUIntBE(at + 1, 3);
    if (end > head.length) break;
    const seconds = (head[at + 7] * 2 ** 24 + head.readUIntBE(at + 4, 3)) / 1000;
    tags.push({ type: head[at], seconds, data: head.subarray(at + TAG.headerBytes, end) });
  }
  return tags;
}

/** In Flash's AMF a name follows its length, and a number follows a zero. */
function statedNumber(script: Buffer, name: string): number {
  const key = Buffer.from([0, name.length, ...Buffer.from(name), 0]);
  const at = script.indexOf(key);
  expectPlain(at >= 0, `no ${name}`);
  return script.readDoubleBE(at + key.length);
}
