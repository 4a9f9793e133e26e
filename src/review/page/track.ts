import type { Alignment, FileView } from '../api.js';
import { PREVIEW_SECONDS } from '../timing.js';
import { messageOf, request } from './client.js';
import { make } from './dom.js';
import { blankFrame, thumbnail } from './thumbnails.js';

export interface Side extends Alignment {
  file: FileView;
  label: string;
}

/** Further out than this, a playing video jumps. Nearer, it catches up by playing a little faster or slower. */
const JUMP_SECONDS = 0.4;
/** About a frame: nearer than this is in step. */
const IN_STEP_SECONDS = 0.03;
/** A video's last moments cannot be sought to reliably. */
const END_MARGIN_SECONDS = 0.05;
/** Gentle enough not to be heard. */
const CATCH_UP_RATE = 0.1;
const UNAVAILABLE = { offline: 'This file cannot be reached', undecodable: 'This file cannot be decoded' };

/** One side of the player. It plays the file itself if the browser can, and otherwise pieces that ffmpeg converts. */
export class Track {
  readonly element: HTMLElement;
  readonly video = make('video', { muted: true, playsInline: true, preload: 'auto', disablePictureInPicture: true });
  readonly #cover: HTMLElement;
  readonly #message = make('p', { className: 'pane-message', hidden: true });
  readonly #mode = make('span', { className: 'pane-mode', hidden: true }, 'Converted preview, silent');
  readonly #closed = new AbortController();
  /** By the second at which they start. */
  readonly #pieces = new Map<number, { url?: string; cancel: AbortController }>();
  #source: 'none' | 'file' | 'preview' | 'failed' = 'none';

  constructor(
    readonly side: Side,
    posterSeconds: number,
  ) {
    const { file, label } = side;
    const seconds = Math.min(Math.max(this.#ownSeconds(posterSeconds), 0), file.durationSeconds);
    this.#cover = make('div', 'pane-cover', file.unavailable ? blankFrame() : thumbnail(file.id, seconds));
    const caption = make(
      'figcaption',
      '',
      make('span', 'pane-label', label),
      make('span', 'pane-name', file.name),
      this.#mode,
    );
    this.element = make('figure', 'pane', this.video, this.#cover, this.#message, caption);
    if (file.unavailable) this.#fail(UNAVAILABLE[file.unavailable]);
    const { signal } = this.#closed;
    this.video.addEventListener('error', () => this.#fallBack(), { signal });
    // A browser that knows only the sound's codec plays the sound and reports no error.
    this.video.addEventListener('loadedmetadata', () => this.video.videoWidth === 0 && this.#fallBack(), { signal });
  }

  /** Moves towards a moment of the shared timeline, and tells whether it is there with a picture to show. */
  approach(sharedSeconds: number, isPlaying: boolean): boolean {
    if (this.#source === 'failed') return true;
    const { video, side } = this;
    const own = this.#ownSeconds(sharedSeconds);
    const isAbsent = own < -IN_STEP_SECONDS || own > side.file.durationSeconds + JUMP_SECONDS;
    this.#say(isAbsent ? 'Not in this video' : '');
    if (isAbsent) return true;
    const start = this.#load(Math.min(Math.max(own, 0), Math.max(side.file.durationSeconds - END_MARGIN_SECONDS, 0)));
    if (start === undefined || video.readyState < video.HAVE_METADATA || video.seeking) return false;
    const target = Math.max(Math.min(own - start, video.duration - END_MARGIN_SECONDS), 0);
    const lead = video.currentTime - target;
    if (Math.abs(lead) > (isPlaying ? JUMP_SECONDS : IN_STEP_SECONDS)) {
      video.currentTime = target;
      return false;
    }
    video.playbackRate = (1 - (Math.abs(lead) > IN_STEP_SECONDS ? Math.sign(lead) * CATCH_UP_RATE : 0)) / side.speed;
    if (video.readyState >= video.HAVE_CURRENT_DATA) this.#cover.hidden = true;
    const isAtEnd = target < own - start;
    return isAtEnd || video.readyState >= video.HAVE_FUTURE_DATA;
  }

  run(isRunning: boolean): void {
    const { video } = this;
    // Playing a video that has ended would start it again.
    if (!isRunning || !this.#message.hidden) video.pause();
    else if (video.paused && !video.ended) video.play().catch(() => {});
  }

  /** Also lets go of the file, which Windows will not move while it is open. */
  close(): void {
    this.#closed.abort();
    this.#keepPieces([]);
    this.video.removeAttribute('src');
    this.video.load();
  }

  #ownSeconds(sharedSeconds: number): number {
    return (sharedSeconds - this.side.offsetSeconds) / this.side.speed;
  }

  /** Gives the second of the file at which the loaded source starts, or nothing while it is being made. */
  #load(seconds: number): number | undefined {
    if (this.#source === 'none') [this.#source, this.video.src] = ['file', `video/${this.side.file.id}`];
    if (this.#source === 'file') return 0;
    const start = Math.floor(seconds / PREVIEW_SECONDS) * PREVIEW_SECONDS;
    const url = this.#pieces.get(start)?.url;
    const hasNext = url !== undefined && start + PREVIEW_SECONDS < this.side.file.durationSeconds - END_MARGIN_SECONDS;
    this.#keepPieces(hasNext ? [start, start + PREVIEW_SECONDS] : [start]);
    if (url === undefined) return undefined;
    if (this.video.src !== url) this.video.src = url;
    return start;
  }

  #keepPieces(starts: number[]): void {
    for (const [start, { url, cancel }] of this.#pieces) {
      if (starts.includes(start)) continue;
      cancel.abort();
      if (url) URL.revokeObjectURL(url);
      this.#pieces.delete(start);
    }
    for (const start of starts) if (!this.#pieces.has(start)) void this.#fetchPiece(start);
  }

  async #fetchPiece(start: number): Promise<void> {
    const piece: { url?: string; cancel: AbortController } = { cancel: new AbortController() };
    const { signal } = piece.cancel;
    this.#pieces.set(start, piece);
    try {
      const response = await request(`preview/${this.side.file.id}?at=${start}`, { signal });
      piece.url = URL.createObjectURL(await response.blob());
    } catch (error) {
      if (!signal.aborted) this.#fail(messageOf(error));
    }
  }

  #fallBack(): void {
    if (this.#source === 'preview') this.#fail('This browser cannot play the file. Compare the thumbnails instead.');
    if (this.#source !== 'file') return;
    this.#source = 'preview';
    this.#mode.hidden = false;
    this.video.removeAttribute('src');
    this.video.load();
  }

  #fail(message: string): void {
    this.#source = 'failed';
    this.#mode.hidden = true;
    this.#say(message);
  }

  #say(message: string): void {
    this.#message.hidden = message === '';
    if (this.#message.textContent !== message) this.#message.textContent = message;
  }
}
