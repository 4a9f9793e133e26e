import { lastAtMost } from '../../util/range.js';
import type { Trace } from './trace.js';

/** How a frame differs from what the other video shows at some time. */
export interface Mismatch {
  /** Above 1, they are other pictures. A logo or a subtitle counts for little. */
  overall: number;
  /** The mean gap in shades of the block that differs most: in the middle rows, and in those where captions sit. */
  middle: number;
  margin: number;
}

const BLOCKS = 8;
const MARGIN_ROWS = 2;
/** Frames this near in time may be the same one. */
const SLACK_SECONDS = 0.06;
/** Each as shades, plus a share of the frame's contrast: the most that one cell counts for, and the mean that is too much. */
const CELL_CAP = { shades: 3, share: 0.5 };
const OTHER_PICTURE = { shades: 1, share: 0.13 };
/** What moves between two frames may have been anywhere near, so a cell that changes is allowed this share more. */
const MOTION_SHARE = 0.25;

/** Gives a function that compares a frame with what `trace` shows at a time. Nothing comes back outside the trace. */
export function comparer(
  trace: Trace,
  tone: Float32Array,
): (pixels: Uint8Array, seconds: number) => Mismatch | undefined {
  const { frames, side, endSeconds } = trace;
  const times = frames.map(({ seconds }) => seconds);
  const blockOf = Uint8Array.from({ length: side * side }, (_, at) => {
    return Math.floor((Math.floor(at / side) * BLOCKS) / side) * BLOCKS + Math.floor(((at % side) * BLOCKS) / side);
  });
  const [lows, highs, blocks] = [
    new Uint8Array(side * side),
    new Uint8Array(side * side),
    new Float32Array(BLOCKS ** 2),
  ];
  return (pixels, seconds) => {
    if (seconds < times[0] - SLACK_SECONDS || seconds > endSeconds) return undefined;
    // The very frame may not have been decoded, so each cell may lie anywhere between its values before and after.
    const first = Math.max(lastAtMost(times, seconds - SLACK_SECONDS), 0);
    lows.set(frames[first].pixels);
    highs.set(frames[first].pixels);
    for (let i = first + 1; i < frames.length && times[i - 1] < seconds + SLACK_SECONDS / 2; i++) {
      const other = frames[i].pixels;
      for (let at = 0; at < other.length; at++) {
        // Either way is as likely, so a branch would be dear.
        const below = other[at] - lows[at];
        const above = other[at] - highs[at];
        lows[at] += below & (below >> 31);
        highs[at] += above & ~(above >> 31);
      }
    }
    let total = 0;
    let squares = 0;
    let counted = 0;
    for (let at = 0; at < pixels.length; at++) {
      total += pixels[at];
      squares += pixels[at] * pixels[at];
    }
    const contrast = Math.sqrt(Math.max(squares / pixels.length - (total / pixels.length) ** 2, 0));
    const cap = CELL_CAP.shades + CELL_CAP.share * contrast;
    blocks.fill(0);
    for (let at = 0; at < pixels.length; at++) {
      const low = tone[lows[at]];
      const high = tone[highs[at]];
      const gap = Math.max(low - pixels[at], pixels[at] - high) - MOTION_SHARE * (high - low);
      if (gap <= 0) continue;
      counted += Math.min(gap, cap);
      blocks[blockOf[at]] += gap;
    }
    let [middle, margin] = [0, 0];
    for (let block = 0; block < blocks.length; block++) {
      const isMargin = block < MARGIN_ROWS * BLOCKS || block >= (BLOCKS - MARGIN_ROWS) * BLOCKS;
      if (isMargin) margin = Math.max(margin, blocks[block]);
      else middle = Math.max(middle, blocks[block]);
    }
    const cells = pixels.length / blocks.length;
    const overall = counted / pixels.length / (OTHER_PICTURE.shades + OTHER_PICTURE.share * contrast);
    return { overall, middle: middle / cells, margin: margin / cells };
  };
}
