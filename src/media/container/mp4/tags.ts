import { expectPlain } from '../types.js';
import { allChildren, child, children } from './boxes.js';

/** Tags in the three ways that MP4 holds them: QuickTime user data, iTunes items, and Apple's keyed items. */

export type Tags = Map<string, string>;

/** ffmpeg's names. */
const NAMES = new Map(
  Object.entries({
    ...{ '©day': 'date', '©xyz': 'location', '©mak': 'make', manu: 'make', '©mod': 'model', modl: 'model' },
    ...{ '©too': 'encoder', '©swr': 'encoder', '©enc': 'encoder' },
  }),
);
const ITEM_TYPES = { text: 1, signed: 21, unsigned: 22, float: 23 };
/** From 1904, where QuickTime starts, to 1970. */
const EPOCH_SECONDS = 2_082_844_800;
const FIRST_PACKED_LANGUAGE = 0x400;
const UNSPECIFIED_LANGUAGE = 0x7fff;
const FIXED_ONE = 0x10000;

/** Adds the tags in the `udta` and `meta` boxes of a movie or a track. Later ones replace earlier ones. */
export function addTags(tags: Tags, parent: Buffer, isTrack: boolean): void {
  for (const { type, contents } of allChildren(parent)) {
    // A track's own keyed items describe the lens and the like, and ffprobe passes them over.
    if (type === 'meta' && !(isTrack && child(contents, 'keys'))) addItems(tags, contents);
    if (type !== 'udta') continue;
    const boxes = allChildren(contents);
    const covered = boxes.reduce((sum, box) => sum + 8 + box.contents.length, 0);
    expectPlain(!contents.subarray(covered).some(Boolean), 'user data that is not boxes');
    for (const box of boxes) addUserData(tags, box.type, box.contents);
  }
}

/** Of `mvhd` or `mdhd`. Some writers count from 1970. */
export function addCreationTime(tags: Tags, header: Buffer): void {
  const seconds = header[0] === 1 ? Number(header.readBigUInt64BE(4)) : header.readUInt32BE(4);
  if (seconds > 0)
    tags.set('creation_time', timeTag(1000 * (seconds < EPOCH_SECONDS ? seconds : seconds - EPOCH_SECONDS)));
}

export function timeTag(unixMs: number): string {
  return new Date(unixMs).toISOString().replace('Z', '000Z');
}

/** Three letters of five bits each, or a number from the classic Mac OS, of which 0 is English. */
export function languageName(code: number): string {
  if (code === UNSPECIFIED_LANGUAGE) return 'und';
  if (code === 0) return 'eng';
  expectPlain(code >= FIRST_PACKED_LANGUAGE, 'a Macintosh language');
  return String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((code >> shift) & 31)));
}

function addUserData(tags: Tags, type: string, contents: Buffer): void {
  expectPlain(!['ilst', 'keys', 'udta', '----'].includes(type), 'items outside a meta box');
  if (type === 'meta') addItems(tags, contents);
  if (type === 'loci') tags.set('location', locationTag(contents));
  const name = NAMES.get(type);
  if (!name) return;
  const [length, language] = [contents.readUInt16BE(0), contents.readUInt16BE(2)];
  const isMacRoman = language < FIRST_PACKED_LANGUAGE || language === UNSPECIFIED_LANGUAGE;
  const value = contents.subarray(4, 4 + length);
  expectPlain(type[0] === '©' && length > 0 && value.length === length, 'an odd string');
  expectPlain(!isMacRoman || value.every((byte) => byte < 0x80), 'a Macintosh string');
  tags.set(name, textOf(value));
}

/** MP4 puts a version before the boxes in `meta`, and QuickTime does not. */
function addItems(tags: Tags, meta: Buffer): void {
  const boxes = meta.subarray(meta.toString('latin1', 4, 8) === 'hdlr' ? 0 : 4);
  expectPlain(child(boxes, 'hdlr') && !child(boxes, 'ID32'), 'another kind of meta box');
  const keys = allChildren(child(boxes, 'keys')?.subarray(8)).map(({ type, contents }) => {
    expectPlain(type === 'mdta', 'another kind of key');
    return textOf(contents).toLowerCase();
  });
  // A keyed item has a number where other boxes have their type.
  for (const list of children(boxes, 'ilst')) {
    for (let at = 0, size; at + 8 <= list.length; at += size) {
      size = list.readUInt32BE(at);
      expectPlain(size >= 8 && at + size <= list.length, 'an odd item');
      const [type, item] = [list.toString('latin1', at + 4, at + 8), list.subarray(at + 8, at + size)];
      const custom = type === '----' ? textOf(child(item, 'name')?.subarray(4)).toLowerCase() : undefined;
      const name = custom ?? NAMES.get(type) ?? keys[list.readUInt32BE(at + 4) - 1];
      if (name) tags.set(name, itemValue(children(item, 'data')));
    }
  }
}

function itemValue([data, another]: Buffer[]): string {
  expectPlain(data && !another, 'not one value');
  const [type, value] = [data.readUInt32BE(0), data.subarray(8)];
  if (type === ITEM_TYPES.text) return textOf(value);
  if (type === ITEM_TYPES.float) return value.readFloatBE().toFixed(6);
  expectPlain((type === ITEM_TYPES.signed || type === ITEM_TYPES.unsigned) && value.length <= 4, 'an odd value');
  return String(type === ITEM_TYPES.signed ? value.readIntBE(0, value.length) : value.readUIntBE(0, value.length));
}

/** A 3GPP location: a place's name, a role, and three coordinates. */
function locationTag(contents: Buffer): string {
  const nameEnd = contents.indexOf(0, 6);
  expectPlain(nameEnd >= 0, 'an odd location');
  const [longitude, latitude, altitude] = [2, 6, 10].map((at) =>
    Math.fround(contents.readInt32BE(nameEnd + at) / FIXED_ONE),
  );
  const signed = (value: number, places: number, width = 0): string =>
    (value < 0 ? '-' : '+') + Math.abs(value).toFixed(places).padStart(width, '0');
  const place = signed(latitude, 4, 7) + signed(longitude, 4, 8) + (altitude ? signed(altitude, 6) : '');
  return `${place}/${textOf(contents.subarray(6))}`;
}

function textOf(data: Buffer | undefined): string {
  return data?.toString().split('\0')[0] ?? '';
}
