/** EBML, the framing of Matroska and WebM: RFC 8794. */

export const ID = {
  header: 0x1a45dfa3,
  docType: 0x4282,
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seek: 0x4dbb,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  duration: 0x4489,
  date: 0x4461,
  muxingApp: 0x4d80,
  tracks: 0x1654ae6b,
  track: 0xae,
  trackNumber: 0xd7,
  trackUid: 0x73c5,
  trackType: 0x83,
  isDefault: 0x88,
  isForced: 0x55aa,
  language: 0x22b59c,
  codecId: 0x86,
  codecPrivate: 0x63a2,
  defaultDuration: 0x23e383,
  contentEncodings: 0x6d80,
  video: 0xe0,
  pixelWidth: 0xb0,
  pixelHeight: 0xba,
  cropBottom: 0x54aa,
  cropTop: 0x54bb,
  cropLeft: 0x54cc,
  cropRight: 0x54dd,
  displayUnit: 0x54b2,
  displayWidth: 0x54b0,
  displayHeight: 0x54ba,
  colour: 0x55b0,
  transfer: 0x55ba,
  projection: 0x7670,
  audio: 0xe1,
  channels: 0x9f,
  chapters: 0x1043a770,
  edition: 0x45b9,
  chapter: 0xb6,
  chapterUid: 0x73c4,
  chapterStart: 0x91,
  tags: 0x1254c367,
  tag: 0x7373,
  targets: 0x63c0,
  targetType: 0x63ca,
  targetTrack: 0x63c5,
  targetChapter: 0x63c4,
  targetAttachment: 0x63c6,
  simpleTag: 0x67c8,
  tagName: 0x45a3,
  tagIsDefault: 0x4484,
  tagString: 0x4487,
  cues: 0x1c53bb6b,
  cuePoint: 0xbb,
  cueTime: 0xb3,
  cuePositions: 0xb7,
  cueTrack: 0xf7,
  cueCluster: 0xf1,
  cueRelative: 0xf0,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  referenceBlock: 0xfb,
} as const;

export const MAX_HEADER_BYTES = 12;

export interface Element {
  id: number;
  /** Where its contents start and end. `end` is Infinity when the writer did not know the size. */
  start: number;
  end: number;
}

export interface Block {
  track: number;
  /** Relative to its cluster. */
  ticks: number;
  isKey: boolean;
  isLaced: boolean;
  data: Buffer;
}

/** The element that starts at `at`, or nothing when its header is cut short or malformed. */
export function parseElement(data: Buffer, at: number): Element | undefined {
  const idBytes = widthAt(data, at);
  const sizeBytes = widthAt(data, at + idBytes);
  const start = at + idBytes + sizeBytes;
  if (idBytes > 4 || sizeBytes > 8 || start > data.length) return undefined;
  const mask = 0xff >> sizeBytes;
  let size = data[at + idBytes] & mask;
  let isUnknown = size === mask;
  for (let i = at + idBytes + 1; i < start; i++) {
    size = size * 256 + data[i];
    isUnknown &&= data[i] === 0xff;
  }
  return { id: data.readUIntBE(at, idBytes), start, end: isUnknown ? Infinity : start + size };
}

export function children(parent: Buffer | undefined, id: number): Buffer[] {
  const found: Buffer[] = [];
  if (!parent) return found;
  for (let next = parseElement(parent, 0); next; next = parseElement(parent, next.end)) {
    if (next.id === id) found.push(parent.subarray(next.start, next.end));
  }
  return found;
}

export function child(parent: Buffer | undefined, id: number): Buffer | undefined {
  return children(parent, id)[0];
}

export function unsigned(data: Buffer | undefined): number | undefined {
  return data?.reduce((sum, byte) => sum * 256 + byte, 0);
}

/** Text may be padded with zeros. */
export function text(data: Buffer | undefined): string | undefined {
  return data?.toString().split('\0')[0];
}

/** The block in a SimpleBlock or a BlockGroup. */
export function parseBlock(id: number, contents: Buffer): Block | undefined {
  const block = id === ID.blockGroup ? child(contents, ID.block) : contents;
  if (!block || block.length < 4) return undefined;
  const width = widthAt(block, 0);
  const flags = block[width + 2];
  return {
    track: unsigned(block.subarray(0, width))! - 2 ** (7 * width),
    ticks: block.readInt16BE(width),
    isKey: id === ID.blockGroup ? !child(contents, ID.referenceBlock) : (flags & 0x80) !== 0,
    isLaced: (flags & 0x06) !== 0,
    data: block.subarray(width + 3),
  };
}

export function element(id: number, ...contents: Buffer[]): Buffer {
  const body = Buffer.concat(contents);
  return Buffer.concat([elementHeader(id, body.length), body]);
}

/** The size always takes eight bytes, of which the last six hold the number. */
export function elementHeader(id: number, size: number): Buffer {
  const header = Buffer.from(`${id.toString(16)}0100000000000000`, 'hex');
  header.writeUIntBE(size, header.length - 6, 6);
  return header;
}

export function unsignedElement(id: number, value: number): Buffer {
  const contents = Buffer.alloc(6);
  contents.writeUIntBE(value, 0, 6);
  return element(id, contents);
}

function widthAt(data: Buffer, at: number): number {
  return Math.clz32(data[at] ?? 0) - 23;
}
