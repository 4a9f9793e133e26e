import { useEffect, useState } from 'preact/hooks';
import { positionAt, type SideName } from '../../timing.js';
import { messageOf, request } from '../state/client.js';
import type { Pair } from './comparison.js';
import { SIDES } from './playback.js';

export interface Frame {
  url?: string;
  /** Why there is none. */
  message?: string;
  seconds?: number;
}

/** Dragging the slider should not start an ffmpeg for each place that it passes. */
const SETTLE_MS = 60;

/** The full-size frames of a moment. Both change at once, so that two moments are never compared. */
export function useFrames(
  { sides, passages }: Pair,
  seconds: number,
): { frames?: Record<SideName, Frame>; isLoading: boolean } {
  const [loaded, setLoaded] = useState<{ frames: Record<SideName, Frame>; seconds: number }>();
  useEffect(() => {
    const cancel = new AbortController();
    const load = async (side: SideName): Promise<Frame> => {
      const [{ file }, own] = [sides[side], positionAt(passages, side, seconds)];
      if (!own) return { message: 'Not in this video' };
      const at = Math.min(own.seconds, file.durationSeconds);
      try {
        const response = await request(`frame/${file.id}?at=${at}`, { signal: cancel.signal });
        return { url: URL.createObjectURL(await response.blob()), seconds: at };
      } catch (error) {
        return { message: messageOf(error) };
      }
    };
    const timer = setTimeout(() => {
      void Promise.all(SIDES.map(load)).then(([a, b]) =>
        cancel.signal.aborted ? release({ a, b }) : setLoaded({ frames: { a, b }, seconds }),
      );
    }, SETTLE_MS);
    return () => {
      clearTimeout(timer);
      cancel.abort();
    };
  }, [seconds]);
  useEffect(() => () => loaded && release(loaded.frames), [loaded]);
  return { frames: loaded?.frames, isLoading: loaded?.seconds !== seconds };
}

function release(frames: Record<SideName, Frame>): void {
  for (const { url } of Object.values(frames)) if (url) URL.revokeObjectURL(url);
}
