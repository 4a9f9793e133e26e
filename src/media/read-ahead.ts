import type { FileHandle } from 'node:fs/promises';
import { forEachConcurrently, NEIGHBOURING_READS_AT_ONCE } from '../util/concurrency.js';
import { lengthOf, merged, type Range } from '../util/range.js';
import { sum } from '../util/statistics.js';

/** A disk reads past a gap this long sooner than it seeks over it. */
const GAP_BYTES = 512 * 1024;
const PIECE_BYTES = 2 * 1024 * 1024;
/** More may have left the system's cache again by the time that ffmpeg wants it. */
const MOST_BYTES = 64e6;

/** Nothing ever looks at what is read into it. */
let sink: Buffer | undefined;

/**
 * Brings parts of a file into the system's cache, in order and in large pieces. ffmpeg reads 32 KB at a time, and would
 * keep a core idle while it waited for each.
 */
export async function readAhead(file: FileHandle, ranges: Range[], signal: AbortSignal | undefined): Promise<void> {
  const wanted = merged(ranges, GAP_BYTES);
  if (!(sum(wanted.map(lengthOf)) <= MOST_BYTES)) return;
  const pieces: Range[] = [];
  for (const { start, end } of wanted)
    for (let at = start; at < end; at += PIECE_BYTES) pieces.push({ start: at, end: Math.min(at + PIECE_BYTES, end) });
  await forEachConcurrently(pieces, { limit: NEIGHBOURING_READS_AT_ONCE }, async (piece) => {
    // A fault is ffmpeg's to meet and to name.
    if (!signal?.aborted)
      await file.read((sink ??= Buffer.alloc(PIECE_BYTES)), 0, lengthOf(piece), piece.start).catch(() => {});
  });
}
