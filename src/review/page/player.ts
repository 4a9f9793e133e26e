import { formatDuration } from '../../util/units.js';
import { button, make } from './dom.js';
import { Track, type Side } from './track.js';

export interface Stretch {
  startSeconds: number;
  endSeconds: number;
}

const TICK_MS = 40;
/** A shorter wait needs no spinner. */
const PATIENCE_MS = 300;

/**
 * Two videos side by side. Both follow one clock, which stops while either is loading, so neither can run ahead.
 * Nothing is fetched until the user plays or seeks.
 */
export class Player {
  readonly element: HTMLElement;
  readonly #tracks: Track[];
  readonly #play = make('button', {
    type: 'button',
    className: 'play',
    ariaLabel: 'Play',
    onclick: () => this.toggle(),
  });
  readonly #slider = make('input', { type: 'range', step: 'any', ariaLabel: 'Position' });
  readonly #time = make('span', 'time');
  readonly #sound = button('Sound: off', () => this.#switchSound(), { className: 'quiet' });
  #seconds: number;
  #isPlaying = false;
  #timer: number | undefined;
  #lastTick = 0;
  #lastReady = 0;

  constructor(
    sides: [Side, Side],
    private readonly stretch: Stretch,
    posterSeconds: number,
  ) {
    this.#tracks = sides.map((side) => new Track(side, posterSeconds));
    this.#seconds = stretch.startSeconds;
    Object.assign(this.#slider, { min: stretch.startSeconds, max: stretch.endSeconds });
    this.#slider.addEventListener('input', () => this.#seek(this.#slider.valueAsNumber));
    const panes = make(
      'div',
      { className: 'panes', onclick: () => this.toggle() },
      ...this.#tracks.map(({ element }) => element),
    );
    this.element = make(
      'section',
      { className: 'player', ariaLabel: 'Side by side' },
      panes,
      make('div', 'transport', this.#play, this.#slider, this.#time, this.#sound),
    );
    this.#draw();
  }

  toggle(): void {
    this.#isPlaying = !this.#isPlaying;
    this.#seek(this.#seconds >= this.stretch.endSeconds ? this.stretch.startSeconds : this.#seconds);
  }

  skip(seconds: number): void {
    this.#seek(this.#seconds + seconds);
  }

  close(): void {
    clearInterval(this.#timer);
    for (const track of this.#tracks) track.close();
  }

  #seek(seconds: number): void {
    this.#seconds = Math.min(Math.max(seconds, this.stretch.startSeconds), this.stretch.endSeconds);
    this.#lastTick = this.#lastReady = performance.now();
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS);
    this.#tick();
  }

  #tick(): void {
    const now = performance.now();
    const wasRunning = this.#isPlaying && this.#lastReady === this.#lastTick;
    if (wasRunning) this.#seconds = Math.min(this.#seconds + (now - this.#lastTick) / 1000, this.stretch.endSeconds);
    if (this.#seconds >= this.stretch.endSeconds) this.#isPlaying = false;
    const isReady = this.#tracks.map((track) => track.approach(this.#seconds, this.#isPlaying)).every(Boolean);
    for (const track of this.#tracks) track.run(this.#isPlaying && isReady);
    this.#lastTick = now;
    if (isReady) this.#lastReady = now;
    this.element.ariaBusy = String(now - this.#lastReady > PATIENCE_MS);
    this.#draw();
    if (!isReady || this.#isPlaying) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #draw(): void {
    this.#play.ariaLabel = this.#isPlaying ? 'Pause' : 'Play';
    const { startSeconds, endSeconds } = this.stretch;
    this.#slider.valueAsNumber = this.#seconds;
    this.#slider.style.setProperty(
      '--played',
      `${((this.#seconds - startSeconds) / (endSeconds - startSeconds) || 0) * 100}%`,
    );
    // Footage before the first copy's start would otherwise have negative times.
    const [now, end] = [this.#seconds, endSeconds].map((t) => formatDuration(t - Math.min(startSeconds, 0)));
    this.#time.textContent = this.#slider.ariaValueText = `${now} / ${end}`;
  }

  #switchSound(): void {
    const audible = (this.#tracks.findIndex(({ video }) => !video.muted) + 1) % (this.#tracks.length + 1);
    this.#tracks.forEach(({ video }, i) => (video.muted = i !== audible));
    this.#sound.textContent = `Sound: ${['left', 'right', 'off'][audible]}`;
  }
}
