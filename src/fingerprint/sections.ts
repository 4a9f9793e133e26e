import { uint32At } from './numbers.js';

/**
 * Tagged sections: four letters, a 4-byte length, and that many bytes. A reader passes over a tag that it does not
 * know, so a format can gain a section without a new version.
 */

const TAG_BYTES = 4;
const HEADER_BYTES = TAG_BYTES + 4;

export type Bounds = [start: number, end: number];

/** Four letters as one number, which is quicker to look for than a string. */
export function tagOf(letters: string): number {
  return Buffer.from(letters, 'latin1').readUInt32LE();
}

/** The pieces to join. A section without bytes is left out. */
export function writeSections(sections: [tag: number, bytes: Uint8Array | undefined][]): Uint8Array[] {
  return sections.flatMap(([tag, bytes]) => {
    if (!bytes) return [];
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(tag);
    header.writeUInt32LE(bytes.length, TAG_BYTES);
    return [header, bytes];
  });
}

/** Where each of `tags` lies, if it is there. Undefined if one comes twice, or the sections do not end with `bytes`. */
export function findSections(
  bytes: Uint8Array,
  from: number,
  tags: readonly number[],
): (Bounds | undefined)[] | undefined {
  const found = new Array<Bounds | undefined>(tags.length);
  let at = from;
  while (at + HEADER_BYTES <= bytes.length) {
    const index = tags.indexOf(uint32At(bytes, at));
    const start = at + HEADER_BYTES;
    at = start + uint32At(bytes, at + TAG_BYTES);
    if (index < 0) continue;
    if (found[index]) return undefined;
    found[index] = [start, at];
  }
  return at === bytes.length ? found : undefined;
}
