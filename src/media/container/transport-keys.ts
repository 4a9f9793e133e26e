import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';
import { throwIfCancelled } from '../../util/errors.js';
import { clamp } from '../../util/range.js';
import { remembered } from '../../util/remembered.js';
import { maxBy, sum } from '../../util/statistics.js';
import { BitReader } from './codec/bits.js';
import { beforeStartCode, startCodedUnits, unitType } from './codec/units.js';
import { readPesHeader, TICKS_PER_SECOND } from './pes.js';
import { readyForJump } from './splice.js';
import { packetsOf } from './transport-streams.js';
import { expectPlain, MATROSKA_CODEC_IDS, MAX_READ_BYTES, type Header, type Packet, type Spliced } from './types.js';

/** Finds key frames in a transport stream with a steady clock, by reading the clock at a few places for each. */

export interface TransportVideo extends Header {
  file: FileHandle;
  bytes: number;
  /** From one packet to the next. */
  stride: number;
  id: number;
}

/** Where a frame or a field starts. */
interface Start {
  position: number;
  seconds: number;
  isKey: boolean;
}

/** What is read at a time: a few frames at the rate of a Blu-ray disc. */
const BLOCK_PACKETS = 2048;
/** For one key frame. That is 10 s each way at 16 Mbit/s. */
const MOST_BLOCKS = 100;
/** A guess at a time's place that is this good is not bettered. After this many guesses, the rest is halved. */
const SEEK = { nearSeconds: 0.5, guesses: 4 };
/** Each decoder holds a few frames. */
const MOST_APART = { pixels: 70e6, frames: 100 };
/** The first of the units that a key frame opens with, and that other frames lack. */
const OPENING_UNITS = { h264: 7, hevc: 32, mpeg: 0xb3 };
const H264 = { slice: 1, intraSlices: [2, 7] };

export async function readKeysNear(video: TransportVideo, times: number[], signal?: AbortSignal): Promise<Spliced> {
  const { codec, width, height } = video.info;
  const blocks = new Blocks(video);
  const packets = new Map<number, Packet>();
  for (const seconds of times.toSorted((a, b) => a - b)) {
    throwIfCancelled(signal);
    const key = await nearestKey(blocks, seconds);
    if (!packets.has(key.position)) packets.set(key.position, await readFrame(blocks, key));
    expectPlain(sum([...packets.values()].map(({ data }) => data.length)) <= MAX_READ_BYTES, 'too much to hold');
  }
  const frames = [...packets.values()];
  const areApart = frames.map(({ data }) => needsFreshDecoder(codec, startCodedUnits(data))).includes(true);
  const mostApart = Math.min(MOST_APART.pixels / (width * height), MOST_APART.frames);
  expectPlain(frames.length > 0 && (!areApart || frames.length <= mostApart), 'too many decoders');
  const codecId = MATROSKA_CODEC_IDS[codec] ?? (codec === 'mpeg1video' ? 'V_MPEG1' : 'V_MPEG2');
  return { codecId, codecPrivate: undefined, packets: frames, areApart };
}

/** The file in numbered blocks, each of which is gone through once. */
class Blocks {
  readonly count: number;
  readonly #starts = new Map<number, Promise<Start[]>>();
  readonly #buffer: Buffer;

  constructor(readonly video: TransportVideo) {
    this.#buffer = Buffer.allocUnsafe(BLOCK_PACKETS * video.stride);
    this.count = Math.ceil(video.bytes / this.#buffer.length);
  }

  at(position: number): number {
    return Math.floor(position / this.#buffer.length);
  }

  /** One call at a time. */
  startsIn(block: number): Promise<Start[]> {
    return remembered(this.#starts, block, async () => {
      const { file, stride, id, info, layout } = this.video;
      const first = block * this.#buffer.length;
      const { bytesRead } = await file.read(this.#buffer, 0, this.#buffer.length, first);
      const data = this.#buffer.subarray(0, bytesRead);
      return packetsOf(data, stride, { id, startsOnly: true }).flatMap(({ isEntry, start, end }) => {
        const header = readPesHeader(data, start);
        if (!header.times) return [];
        const isKey =
          isEntry || startCodedUnits(data.subarray(header.end, end)).some((unit) => opensKey(info.codec, unit));
        const seconds = header.times.shownAt / TICKS_PER_SECOND - layout.origin;
        return { position: first + end - stride, seconds, isKey };
      });
    });
  }
}

function opensKey(codec: string, unit: Buffer): boolean {
  return codec === 'h264' || codec === 'hevc'
    ? unitType(codec, unit) === OPENING_UNITS[codec]
    : unit[0] === OPENING_UNITS.mpeg;
}

/** Reads outwards from a time, for as long as a nearer key frame could turn up. */
async function nearestKey(blocks: Blocks, seconds: number): Promise<Start> {
  const middle = await blockNear(blocks, seconds);
  const sides = [-1, 1].map((way) => ({ way, next: way < 0 ? middle : middle + 1, reach: -Infinity }));
  const gapOf = (key: Start | undefined): number => Math.abs((key?.seconds ?? Infinity) - seconds);
  let best: Start | undefined;
  for (let read = 0; read < MOST_BLOCKS; read++) {
    const open = sides.filter(({ next, reach }) => next >= 0 && next < blocks.count && reach < gapOf(best));
    const side = maxBy(open, ({ reach }) => -reach);
    if (!side) break;
    for (const start of await blocks.startsIn(side.next)) {
      side.reach = Math.max(side.reach, side.way * (start.seconds - seconds));
      if (start.isKey && gapOf(start) < gapOf(best)) best = start;
    }
    side.next += side.way;
  }
  expectPlain(best, 'no key frame is near');
  return best;
}

async function blockNear(blocks: Blocks, seconds: number): Promise<number> {
  let low = { block: 0, seconds: 0 };
  let high = { block: blocks.count, seconds: blocks.video.info.durationSeconds! };
  for (let guesses = 0; high.block - low.block > 1; guesses++) {
    const share = guesses < SEEK.guesses ? (seconds - low.seconds) / (high.seconds - low.seconds) || 0 : 0.5;
    const block = clamp(Math.floor(low.block + share * (high.block - low.block)), low.block + 1, high.block - 1);
    const [start] = await blocks.startsIn(block);
    if (start && Math.abs(start.seconds - seconds) <= SEEK.nearSeconds) return block;
    const found = { block, seconds: start?.seconds ?? low.seconds };
    if (found.seconds <= seconds) low = found;
    else high = found;
  }
  return low.block;
}

/** With its second field, which may have a start of its own. */
async function readFrame(blocks: Blocks, { position, seconds }: Start): Promise<Packet> {
  const { file, bytes, stride, id, info } = blocks.video;
  const isNextFrame = (start: Start): boolean =>
    start.position > position && Math.abs(start.seconds - seconds) * info.frameRate > 0.75;
  const first = blocks.at(position);
  let next: Start | undefined;
  for (let block = first; !next && block < blocks.count; block++) {
    expectPlain(block < first + MOST_BLOCKS, 'a frame has no end');
    next = (await blocks.startsIn(block)).find(isNextFrame);
  }
  const data = await readAt(file, position, (next ? next.position + stride : bytes) - position);
  const pieces = packetsOf(data, stride, { id }).map(({ startsUnit, start, end }) =>
    data.subarray(startsUnit ? readPesHeader(data, start).end : start, end),
  );
  // Some muxers put a frame's last bytes in the packet that starts the next.
  if (next) pieces.push(beforeStartCode(pieces.pop()!));
  return { seconds, isKey: true, data: Buffer.concat(pieces) };
}

function needsFreshDecoder(codec: string, units: Buffer[]): boolean {
  expectPlain(
    units.some((unit) => opensKey(codec, unit)),
    'a key frame leans on earlier settings',
  );
  if ((codec !== 'h264' && codec !== 'hevc') || readyForJump(codec, units)) return false;
  // Some cameras repeat their settings before every frame.
  const slice = units.find((unit) => unitType(codec, unit) === H264.slice);
  expectPlain(slice, 'no picture');
  const read = new BitReader(slice.subarray(1));
  read.golomb();
  expectPlain(H264.intraSlices.includes(read.golomb()), 'not a key frame');
  return true;
}
