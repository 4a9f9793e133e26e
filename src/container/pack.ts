import { element, elementHeader, ID, unsignedElement } from './ebml.js';
import type { IndexedTrack, Packet } from './types.js';

const TRACK = 1;

/** A cluster that holds one empty block. Its two sizes, its time and its flags are filled in for each packet. */
const CLUSTER = element(
  ID.cluster,
  unsignedElement(ID.timestamp, 0),
  element(ID.simpleBlock, Buffer.of(0x80 | TRACK, 0, 0, 0)),
);
const AT = { clusterSize: 6, time: 21, blockSize: 30, flags: 39 };
const NUMBER_BYTES = 6;
const KEY_FLAG = 0x80;

/** Wraps chosen packets as a Matroska stream for ffmpeg to decode, in pieces to write in order. */
export function packAsMatroska({ info, index }: IndexedTrack, packets: Packet[]): Buffer[] {
  const track = element(
    ID.track,
    unsignedElement(ID.trackNumber, TRACK),
    unsignedElement(ID.trackType, 1),
    element(ID.codecId, Buffer.from(index.codecId)),
    index.codecPrivate ? element(ID.codecPrivate, index.codecPrivate) : Buffer.alloc(0),
    element(ID.video, unsignedElement(ID.pixelWidth, info.width), unsignedElement(ID.pixelHeight, info.height)),
  );
  const clusters = Buffer.allocUnsafe(packets.reduce((sum, { data }) => sum + CLUSTER.length + data.length, 0));
  let at = 0;
  for (const { seconds, isKey, data } of packets) {
    clusters.set(CLUSTER, at);
    for (const size of [AT.clusterSize, AT.blockSize]) {
      clusters.writeUIntBE(CLUSTER.length - size - NUMBER_BYTES + data.length, at + size, NUMBER_BYTES);
    }
    clusters.writeUIntBE(Math.round(seconds * 1000), at + AT.time, NUMBER_BYTES);
    clusters[at + AT.flags] = isKey ? KEY_FLAG : 0;
    clusters.set(data, at + CLUSTER.length);
    at += CLUSTER.length + data.length;
  }
  const opening = Buffer.concat([element(ID.info, unsignedElement(ID.timestampScale, 1e6)), element(ID.tracks, track)]);
  const header = element(ID.header, element(ID.docType, Buffer.from('matroska')));
  return [header, elementHeader(ID.segment, opening.length + clusters.length), opening, clusters];
}
