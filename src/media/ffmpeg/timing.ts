import type { Range } from '../../util/range.js';
import { keyBefore, mendingExpression, SECTION_MARGIN_SECONDS } from '../clock/sections.js';
import type { StreamName } from '../container/types.js';
import type { Window } from '../decoder.js';
import { startsAtItsTracks } from './probe.js';
import type { Source } from './source.js';

/**
 * Puts every input on the file's one time base. Left to itself, ffmpeg counts from a point that depends on its
 * version, the container, the tracks in use and whether it has sought. So it always runs with `-copyts`, and is told
 * what to add.
 */

/** Frames before a seek's target have negative times, which Matroska cannot carry. All times in ffmpeg run this late. */
export const LEAD_SECONDS = 1;

export interface Timing {
  /** To go before `-i`. */
  options: string[];
  /** What the filters must still add to a frame's time. */
  shiftSeconds: number;
  /** A `setpts` expression, for a clock that resets or leaps. */
  mending?: string;
  /** What the filters must keep. */
  kept?: Range;
}

/** Sound may be stored this much before the pictures that it goes with, and a seek goes by the pictures. */
export const SOUND_RUN_UP_SECONDS = 1;
/** A key frame's time is known to the microsecond, but a filter may round it to a coarser tick. */
const TICK_SECONDS = 0.002;

export function pictureTiming(source: Source, window: Window, isMethod: boolean): Timing {
  const { startSeconds, lengthSeconds } = window;
  const { mended } = source;
  if (isMethod && !mended) return methodTiming(source, window);
  const start = (mended && keyBefore(mended, startSeconds)?.seconds) ?? 0;
  const end = Math.min(startSeconds + lengthSeconds, mended?.sections.at(-1)!.end ?? Infinity);
  const kept = { start: start > 0 ? start - TICK_SECONDS : -LEAD_SECONDS, end };
  return { ...entering(source, { start: startSeconds, end }), kept };
}

export function soundTiming(source: Source, range: Range): Timing {
  const runUp = source.mended ? SECTION_MARGIN_SECONDS : SOUND_RUN_UP_SECONDS;
  return { ...entering(source, { start: range.start - runUp, end: range.end }), kept: range };
}

/** For reading all of a file's packets. */
export function wholeTiming(source: Source): Timing {
  return entering(source, { start: 0, end: Infinity });
}

/** How `-map` names a track. Streams are numbered as they are met, so after a jump into a broadcast only ids hold. */
export function streamName({ mended }: Source, stream: StreamName | undefined, usual: string): string {
  return mended?.entry === 'position' && stream?.id !== undefined ? `i:${Number(stream.id)}` : usual;
}

function entering({ layout, mended }: Source, range: Range): Timing {
  const offset = (seconds: number): string[] => ['-itsoffset', (LEAD_SECONDS + seconds).toFixed(6)];
  const seek = (clock: number): string[] => ['-noaccurate_seek', '-seek_timestamp', '1', '-ss', clock.toFixed(6)];
  if (!mended) {
    const origin = layout?.origin ?? 0;
    return { options: [...offset(-origin), ...(range.start > 0 ? seek(origin + range.start) : [])], shiftSeconds: 0 };
  }
  const key = mended.entry === 'top' ? undefined : keyBefore(mended, range.start);
  const jump = !key || key === mended.keys[0] ? undefined : key;
  const byPosition = (position: number): string[] => ['-f', layout!.format, '-skip_initial_bytes', String(position)];
  const way = !jump ? [] : mended.entry === 'position' ? byPosition(jump.position) : seek(jump.clock);
  const mending = mendingExpression(mended, { start: jump?.seconds ?? 0, end: range.end }, LEAD_SECONDS);
  return { options: [...offset(0), ...way], shiftSeconds: 0, mending };
}

/** What ffmpeg 5.1 does by itself. The frames of a stored hash were picked by these times, to the tick. */
function methodTiming({ layout }: Source, { startSeconds, lengthSeconds }: Window): Timing {
  const start = Number(startSeconds.toFixed(3));
  const origin = !layout ? 0 : start === 0 && startsAtItsTracks(layout) ? layout.videoOrigin : layout.origin;
  return {
    options: [
      ...(layout ? [] : ['-start_at_zero']),
      ...['-itsoffset', (-origin - start).toFixed(6)],
      ...(start > 0 ? ['-noaccurate_seek', '-ss', start.toFixed(3)] : []),
      ...['-t', lengthSeconds.toFixed(3)],
    ],
    shiftSeconds: startSeconds + LEAD_SECONDS,
  };
}
