import { VidtwinError } from '../../util/errors.js';
import { ID, parseBlock, parseElement, unsigned } from '../container/ebml.js';

export interface OutputBlock {
  /** Which output stream it came on, from 0. */
  stream: number;
  seconds: number;
  data: Buffer;
}

/** Far above a piece of sound or any header. */
const MAX_OTHER_BYTES = 1024 * 1024;

/**
 * Turns ffmpeg's output into frames and pieces of sound as it arrives. The output is raw video and sound in Matroska,
 * because that carries each block's own time and stream, the same way in every version of ffmpeg.
 */
export function blockReader(
  { pictureStreams, frameBytes, path }: { pictureStreams: number; frameBytes: number; path: string },
  onBlock: (block: OutputBlock) => void,
): (chunk: Buffer) => void {
  // A large frame comes in many chunks, which are joined once it is whole.
  let chunks: Buffer[] = [];
  let [heldBytes, wantedBytes, clusterMs, otherBytes] = [0, 0, 0, 0];
  const refuse = (): VidtwinError => new VidtwinError('CRASHED', 'ffmpeg wrote something other than frames', { path });
  return (chunk) => {
    chunks.push(chunk);
    heldBytes += chunk.length;
    otherBytes += chunk.length;
    if (heldBytes >= wantedBytes) {
      let pending = chunks.length === 1 ? chunk : Buffer.concat(chunks);
      wantedBytes = 0;
      for (let next = parseElement(pending, 0); next; next = parseElement(pending, 0)) {
        const isParent = next.id === ID.segment || next.id === ID.cluster;
        if (!isParent && next.end > pending.length) {
          wantedBytes = next.end;
          break;
        }
        const contents = pending.subarray(next.start, next.end);
        pending = pending.subarray(isParent ? next.start : next.end);
        if (next.id === ID.timestamp) clusterMs = unsigned(contents)!;
        if (next.id !== ID.simpleBlock && next.id !== ID.blockGroup) continue;
        const block = parseBlock(next.id, contents);
        if (!block || (block.track <= pictureStreams && block.data.length !== frameBytes)) throw refuse();
        otherBytes = 0;
        onBlock({ stream: block.track - 1, seconds: (clusterMs + block.ticks) / 1000, data: block.data });
      }
      [chunks, heldBytes] = [pending.length > 0 ? [pending] : [], pending.length];
    }
    if (otherBytes > MAX_OTHER_BYTES + frameBytes) throw refuse();
  };
}
