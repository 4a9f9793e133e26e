import { positionAt, type Passage, type SideName } from '../../timing.js';
import type { Track } from './track.js';

export const SIDES = ['a', 'b'] as const;

const TICK_MS = 40;
/** A shorter wait needs no spinner. */
const PATIENCE_MS = 300;

/**
 * The one clock that two videos follow. It stops while either is loading, so neither can run ahead.
 * Nothing is fetched until the user plays or seeks.
 */
export class Playback {
  seconds = 0;
  isPlaying = false;
  isWaiting = false;
  /** Until the user plays or seeks, pictures from the middle stand in for the videos. */
  hasStarted = false;
  tracks?: Record<SideName, Track>;
  readonly endSeconds: number;
  #timer: number | undefined;
  #lastTick = 0;
  #lastReady = 0;

  constructor(
    private readonly passages: Passage[],
    private readonly onChange: () => void,
  ) {
    this.endSeconds = passages.at(-1)?.endSeconds ?? 0;
  }

  toggle(): void {
    this.isPlaying = !this.isPlaying;
    this.seek(this.seconds >= this.endSeconds ? 0 : this.seconds);
  }

  seek(seconds: number): void {
    this.hasStarted = true;
    this.seconds = Math.min(Math.max(seconds, 0), this.endSeconds);
    this.#lastTick = this.#lastReady = performance.now();
    this.#timer ??= window.setInterval(() => this.#tick(), TICK_MS);
    this.#tick();
  }

  close(): void {
    clearInterval(this.#timer);
    for (const side of SIDES) this.tracks?.[side].close();
  }

  #tick(): void {
    const now = performance.now();
    const wasRunning = this.isPlaying && this.#lastReady === this.#lastTick;
    if (wasRunning) this.seconds = Math.min(this.seconds + (now - this.#lastTick) / 1000, this.endSeconds);
    if (this.seconds >= this.endSeconds) this.isPlaying = false;
    const tracks = this.tracks!;
    const isReady = SIDES.map((side) =>
      tracks[side].approach(positionAt(this.passages, side, this.seconds), this.isPlaying),
    ).every(Boolean);
    for (const side of SIDES) tracks[side].run(this.isPlaying && isReady);
    this.#lastTick = now;
    if (isReady) this.#lastReady = now;
    this.isWaiting = now - this.#lastReady > PATIENCE_MS;
    this.onChange();
    if (!isReady || this.isPlaying) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
