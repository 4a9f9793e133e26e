import { element, ID, unsignedElement } from './ebml.js';
import type { IndexedTrack, Packet } from './types.js';

const TRACK = 1;

/** Wraps chosen packets as a Matroska stream for ffmpeg to decode, in pieces to write in order. */
export function packAsMatroska({ info, index }: IndexedTrack, packets: Packet[]): Buffer[] {
  const track = element(
    ID.track,
    unsignedElement(ID.trackNumber, TRACK),
    unsignedElement(ID.trackType, 1),
    element(ID.codecId, Buffer.from(index.codecId)),
    index.codecPrivate ? element(ID.codecPrivate, index.codecPrivate) : [],
    element(ID.video, unsignedElement(ID.pixelWidth, info.width), unsignedElement(ID.pixelHeight, info.height)),
  );
  const clusters = packets.flatMap(({ seconds, isKey, data }) => {
    const blockHeader = Buffer.of(0x80 | TRACK, 0, 0, isKey ? 0x80 : 0);
    const time = unsignedElement(ID.timestamp, Math.round(seconds * 1000));
    const pieces = element(ID.cluster, time, element(ID.simpleBlock, blockHeader, data));
    return [Buffer.concat(pieces.slice(0, -1)), data];
  });
  return [
    ...element(ID.header, element(ID.docType, Buffer.from('matroska'))),
    ...element(
      ID.segment,
      element(ID.info, unsignedElement(ID.timestampScale, 1e6)),
      element(ID.tracks, track),
      clusters,
    ),
  ];
}
