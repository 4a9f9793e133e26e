import { VidtwinError } from '../../util/errors.js';
import { ID, MAX_HEADER_BYTES, parseBlock, parseElement, unsigned } from '../container/ebml.js';

export interface OutputBlock {
  /** Which output stream it came on, from 0. */
  stream: number;
  seconds: number;
  data: Buffer;
}

interface OutputShape {
  pictureStreams: number;
  frameBytes: number;
  path: string;
  lendsFrames?: boolean;
}

/** Far above a piece of sound or any header. */
const MAX_OTHER_BYTES = 1024 * 1024;

/**
 * Turns ffmpeg's output into frames and pieces of sound as it arrives. The output is raw video and sound in Matroska,
 * because that carries each block's own time and stream, the same way in every version of ffmpeg.
 */
export function blockReader(
  { pictureStreams, frameBytes, path, lendsFrames }: OutputShape,
  onBlock: (block: OutputBlock) => void,
): (chunk: Buffer) => void {
  // An element that comes in several chunks is gathered here.
  let store: Buffer = Buffer.alloc(0);
  let [heldBytes, wantedBytes, clusterMs, otherBytes] = [0, 0, 0, 0];
  const refuse = (): VidtwinError => new VidtwinError('CRASHED', 'ffmpeg wrote something other than frames', { path });
  const hold = (start: Buffer, bytes: number): void => {
    if (bytes > MAX_OTHER_BYTES + frameBytes) throw refuse();
    if (!lendsFrames || store.length < bytes) store = Buffer.allocUnsafe(bytes);
    [heldBytes, wantedBytes] = [start.copy(store), bytes];
  };
  const parse = (bytes: Buffer): void => {
    for (let pending = bytes; pending.length > 0;) {
      const next = parseElement(pending, 0);
      if (!next && pending.length >= MAX_HEADER_BYTES) throw refuse();
      if (!next) return hold(pending, pending.length + 1);
      const isParent = next.id === ID.segment || next.id === ID.cluster;
      if (!isParent && next.end > pending.length) return hold(pending, next.end);
      const contents = pending.subarray(next.start, next.end);
      pending = pending.subarray(isParent ? next.start : next.end);
      if (next.id === ID.timestamp) clusterMs = unsigned(contents)!;
      if (next.id !== ID.simpleBlock && next.id !== ID.blockGroup) continue;
      const block = parseBlock(next.id, contents);
      if (!block || (block.track <= pictureStreams && block.data.length !== frameBytes)) throw refuse();
      otherBytes = 0;
      onBlock({ stream: block.track - 1, seconds: (clusterMs + block.ticks) / 1000, data: block.data });
    }
  };
  return (chunk) => {
    otherBytes += chunk.length;
    let rest = chunk;
    while (wantedBytes > 0 && rest.length > 0) {
      const taken = rest.copy(store, heldBytes, 0, Math.min(wantedBytes - heldBytes, rest.length));
      [heldBytes, rest] = [heldBytes + taken, rest.subarray(taken)];
      if (heldBytes < wantedBytes) break;
      wantedBytes = 0;
      parse(store.subarray(0, heldBytes));
    }
    parse(rest);
    if (otherBytes > MAX_OTHER_BYTES + frameBytes) throw refuse();
  };
}
