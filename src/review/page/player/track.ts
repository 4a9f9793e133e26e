import type { FileView } from '../../api/index.js';
import { PREVIEW_SECONDS } from '../../timing.js';
import { messageOf, request, withQuery } from '../state/client.js';

/** Further out than this, a playing video jumps. Nearer, it catches up by playing a little faster or slower. */
const JUMP_SECONDS = 0.4;
/** About a frame: nearer than this is in step. */
const IN_STEP_SECONDS = 0.03;
/** A video's last moments cannot be sought to reliably. */
const END_MARGIN_SECONDS = 0.05;
/** Gentle enough not to be heard. */
const CATCH_UP_RATE = 0.1;
const UNAVAILABLE = {
  offline: 'This file cannot be reached',
  undecodable: 'This file cannot be decoded',
  deleted: 'This file was deleted',
};

/** Each browser has its own way to tell whether it found sound that it can decode. */
interface SoundClues {
  webkitAudioDecodedByteCount?: number;
  mozHasAudio?: boolean;
  audioTracks?: { length: number };
}

/** One side of the player. It plays the file itself if the browser can, and otherwise pieces that ffmpeg converts. */
export class Track {
  source: 'none' | 'file' | 'preview' | 'failed' = 'none';
  message = '';
  hasPicture = false;
  /** The number of the sound track that is heard, if any. */
  #sound: number | undefined;
  readonly #closed = new AbortController();
  /** By the second at which they start. */
  readonly #pieces = new Map<number, { url?: string; cancel: AbortController }>();

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly file: FileView,
  ) {
    video.muted = true;
    if (file.unavailable) this.#fail(UNAVAILABLE[file.unavailable]);
    const { signal } = this.#closed;
    video.addEventListener('error', () => this.#fallBack(), { signal });
    // A browser that knows only the sound's codec plays the sound and reports no error.
    video.addEventListener('loadedmetadata', () => video.videoWidth === 0 && this.#fallBack(), { signal });
  }

  /** Moves towards a moment of the file, and tells whether it is there with a picture to show. */
  approach(position: { seconds: number; rate: number } | undefined, isPlaying: boolean): boolean {
    if (this.source === 'failed') return true;
    this.message = position ? '' : 'Not in this video';
    if (!position) return true;
    const { video, file } = this;
    const start = this.#load(Math.max(Math.min(position.seconds, file.durationSeconds - END_MARGIN_SECONDS), 0));
    if (start === undefined || video.readyState < video.HAVE_METADATA || video.seeking) return false;
    const target = Math.max(Math.min(position.seconds - start, video.duration - END_MARGIN_SECONDS), 0);
    const lead = video.currentTime - target;
    if (Math.abs(lead) > (isPlaying ? JUMP_SECONDS : IN_STEP_SECONDS)) {
      video.currentTime = target;
      return false;
    }
    video.playbackRate = (1 - (Math.abs(lead) > IN_STEP_SECONDS ? Math.sign(lead) * CATCH_UP_RATE : 0)) * position.rate;
    if (video.readyState >= video.HAVE_CURRENT_DATA) this.hasPicture = true;
    const isReady = target < position.seconds - start || video.readyState >= video.HAVE_FUTURE_DATA;
    if (isReady && this.source === 'file' && this.#lacksWantedSound()) return (this.#fallBack(), false);
    return isReady;
  }

  run(isRunning: boolean): void {
    const { video } = this;
    // Playing a video that has ended would start it again.
    if (!isRunning || this.message) video.pause();
    else if (video.paused && !video.ended) video.play().catch(() => {});
  }

  hear(sound: number | undefined): void {
    if (sound !== undefined && sound !== this.#sound) this.#keepPieces([]);
    this.#sound = sound;
    this.video.muted = sound === undefined;
  }

  /** Also lets go of the file. */
  close(): void {
    this.#closed.abort();
    this.#keepPieces([]);
    this.#unload();
  }

  /** Browsers play only the first track, and one that they cannot decode, such as AC-3, as silence. */
  #lacksWantedSound(): boolean {
    if (this.#sound === undefined) return false;
    const { webkitAudioDecodedByteCount, mozHasAudio, audioTracks } = this.video as SoundClues;
    return this.#sound > 0 || !(mozHasAudio ?? audioTracks?.length ?? webkitAudioDecodedByteCount);
  }

  /** Gives the second of the file at which the loaded source starts, or nothing while it is being made. */
  #load(seconds: number): number | undefined {
    if (this.source === 'none') [this.source, this.video.src] = ['file', `video/${this.file.id}`];
    if (this.source === 'file') return 0;
    const start = Math.floor(seconds / PREVIEW_SECONDS) * PREVIEW_SECONDS;
    const url = this.#pieces.get(start)?.url;
    const hasNext = url !== undefined && start + PREVIEW_SECONDS < this.file.durationSeconds - END_MARGIN_SECONDS;
    this.#keepPieces(hasNext ? [start, start + PREVIEW_SECONDS] : [start]);
    if (url === undefined) return undefined;
    if (this.video.src !== url) this.video.src = url;
    return start;
  }

  #keepPieces(starts: number[]): void {
    for (const [start, { url, cancel }] of this.#pieces) {
      if (starts.includes(start)) continue;
      cancel.abort();
      if (url && this.video.src === url && starts.length === 0) this.#unload();
      if (url) URL.revokeObjectURL(url);
      this.#pieces.delete(start);
    }
    for (const start of starts) if (!this.#pieces.has(start)) void this.#fetchPiece(start);
  }

  async #fetchPiece(at: number): Promise<void> {
    const piece: { url?: string; cancel: AbortController } = { cancel: new AbortController() };
    const { signal } = piece.cancel;
    this.#pieces.set(at, piece);
    try {
      const response = await request(withQuery(`preview/${this.file.id}`, { at, sound: this.#sound }), { signal });
      piece.url = URL.createObjectURL(await response.blob());
    } catch (error) {
      if (!signal.aborted) this.#fail(messageOf(error));
    }
  }

  #fallBack(): void {
    if (this.source === 'preview') this.#fail('This browser cannot play the file. Look closer to see its frames.');
    if (this.source !== 'file') return;
    this.source = 'preview';
    this.#unload();
  }

  #unload(): void {
    this.video.removeAttribute('src');
    this.video.load();
  }

  #fail(message: string): void {
    [this.source, this.message] = ['failed', message];
  }
}
