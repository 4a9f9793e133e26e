import { element, elementHeader, ID, unsignedElement } from './ebml.js';
import type { Spliced, TrackInfo } from './types.js';

/** A cluster that holds one empty block. Its two sizes, its time, its track and its flags are filled in for each packet. */
const CLUSTER = element(ID.cluster, unsignedElement(ID.timestamp, 0), element(ID.simpleBlock, Buffer.alloc(4)));
const AT = { clusterSize: 6, time: 21, blockSize: 30, track: 36, flags: 39 };
const NUMBER_BYTES = 6;
const KEY_FLAG = 0x80;
/** Marks a number of one byte, which is enough for 126 tracks. */
const SHORT_NUMBER = 0x80;
/** A small packet costs less to copy than to write on its own. Copying a large one costs fresh pages of memory. */
const COPIED_BELOW_BYTES = 32 * 1024;

/** Each track gets a decoder of its own. */
export const trackCount = ({ packets, areApart }: Spliced): number => (areApart ? packets.length : 1);

/** Wraps chosen packets as a Matroska stream for ffmpeg to decode, in pieces to write in order. It has no negative times. */
export function packAsMatroska({ width, height }: TrackInfo, spliced: Spliced, lateSeconds = 0): Buffer[] {
  const { codecId, codecPrivate } = spliced;
  const tracks = Array.from({ length: trackCount(spliced) }, (_, i) =>
    element(
      ID.track,
      unsignedElement(ID.trackNumber, i + 1),
      unsignedElement(ID.trackType, 1),
      element(ID.codecId, Buffer.from(codecId)),
      codecPrivate ? element(ID.codecPrivate, codecPrivate) : Buffer.alloc(0),
      element(ID.video, unsignedElement(ID.pixelWidth, width), unsignedElement(ID.pixelHeight, height)),
    ),
  );
  const clusters = toClusters(spliced, lateSeconds);
  const clusterBytes = clusters.reduce((sum, piece) => sum + piece.length, 0);
  const opening = Buffer.concat([
    element(ID.info, unsignedElement(ID.timestampScale, 1e6)),
    element(ID.tracks, ...tracks),
  ]);
  const header = element(ID.header, element(ID.docType, Buffer.from('matroska')));
  return [header, elementHeader(ID.segment, opening.length + clusterBytes), opening, ...clusters];
}

function toClusters({ packets, areApart }: Spliced, lateSeconds: number): Buffer[] {
  const isCopied = (data: Buffer): boolean => data.length < COPIED_BELOW_BYTES;
  const joined = Buffer.allocUnsafe(
    packets.reduce((sum, { data }) => sum + CLUSTER.length + (isCopied(data) ? data.length : 0), 0),
  );
  const pieces: Buffer[] = [];
  let [pieceStart, at] = [0, 0];
  for (const [i, { seconds, isKey, data }] of packets.entries()) {
    joined.set(CLUSTER, at);
    for (const size of [AT.clusterSize, AT.blockSize]) {
      joined.writeUIntBE(CLUSTER.length - size - NUMBER_BYTES + data.length, at + size, NUMBER_BYTES);
    }
    joined.writeUIntBE(Math.round((seconds + lateSeconds) * 1000), at + AT.time, NUMBER_BYTES);
    joined[at + AT.track] = SHORT_NUMBER | (areApart ? i + 1 : 1);
    joined[at + AT.flags] = isKey ? KEY_FLAG : 0;
    at += CLUSTER.length;
    if (isCopied(data)) {
      at += data.copy(joined, at);
    } else {
      pieces.push(joined.subarray(pieceStart, at), data);
      pieceStart = at;
    }
  }
  return pieceStart < at ? [...pieces, joined.subarray(pieceStart)] : pieces;
}
