import { ID, parseBlock, parseElement, unsigned } from '../container/ebml.js';
import { VidtwinError } from '../../util/errors.js';

export interface Frame {
  /** Which output stream it came on, from 0. */
  stream: number;
  seconds: number;
  pixels: Uint8Array;
}

/** Far above a frame or any header. */
const MAX_ELEMENT_BYTES = 1024 * 1024;

/**
 * Turns ffmpeg's output into frames as it arrives. The output is raw video in Matroska, because that carries each
 * frame's own time and stream, the same way in every version of ffmpeg.
 */
export function frameReader(
  frameBytes: number,
  path: string,
  onFrame: (frame: Frame) => void,
): (chunk: Buffer) => void {
  let pending: Buffer = Buffer.alloc(0);
  let clusterMs = 0;
  let otherBytes = 0;
  const refuse = (): VidtwinError => new VidtwinError('CRASHED', 'ffmpeg wrote something other than frames', { path });
  return (chunk) => {
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    otherBytes += chunk.length;
    for (let next = parseElement(pending, 0); next; next = parseElement(pending, 0)) {
      const isParent = next.id === ID.segment || next.id === ID.cluster;
      if (!isParent && next.end > pending.length) break;
      const contents = pending.subarray(next.start, next.end);
      pending = pending.subarray(isParent ? next.start : next.end);
      if (next.id === ID.timestamp) clusterMs = unsigned(contents)!;
      if (next.id !== ID.simpleBlock && next.id !== ID.blockGroup) continue;
      const block = parseBlock(next.id, contents);
      if (block?.data.length !== frameBytes) throw refuse();
      otherBytes = 0;
      onFrame({ stream: block.track - 1, seconds: (clusterMs + block.ticks) / 1000, pixels: block.data });
    }
    if (otherBytes > MAX_ELEMENT_BYTES) throw refuse();
  };
}
