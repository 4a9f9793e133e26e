import { formatDuration } from '../../util/units.js';
import { messageOf, request } from './client.js';
import { fill, make } from './dom.js';

interface Wish {
  frame: HTMLElement;
  path: string;
  label: string;
  isUrgent: boolean;
}

/** A browser opens six connections to a server. The rest stay free for the two players and for actions. */
const REQUESTS_AT_ONCE = 2;
/** About 20 MB. */
const KEPT_PICTURES = 1500;
/** Flicking through groups should not start an ffmpeg for each. */
const SETTLE_MS = 60;

const pictures = new Map<string, string>();
const loading = new Set<string>();
let wishes: Wish[] = [];
let timer: number | undefined;

/** A frame that fills with the picture of a moment, for as long as it is on the page. */
export function thumbnail(file: number, seconds: number, { isUrgent = true } = {}): HTMLElement {
  const path = `thumbnail/${file}?at=${Math.floor(seconds * 1000) / 1000}`;
  const wish = {
    frame: make('span', 'frame loading'),
    path,
    label: `The picture at ${formatDuration(seconds)}`,
    isUrgent,
  };
  if (pictures.has(path)) show(wish);
  else {
    wishes.push(wish);
    clearTimeout(timer);
    timer = setTimeout(work, SETTLE_MS);
  }
  return wish.frame;
}

export function blankFrame(text = ''): HTMLElement {
  return make('span', 'frame blank', make('span', '', text));
}

function work(): void {
  wishes = wishes.filter(({ frame }) => frame.isConnected);
  while (loading.size < REQUESTS_AT_ONCE) {
    const waiting = wishes.filter(({ path }) => !loading.has(path));
    // Lists make their rows from the bottom up.
    const next = waiting.find(({ isUrgent }) => isUrgent) ?? waiting.at(-1);
    if (!next) return;
    loading.add(next.path);
    void load(next.path);
  }
}

async function load(path: string): Promise<void> {
  let failure: string | undefined;
  try {
    pictures.set(path, URL.createObjectURL(await (await request(path)).blob()));
  } catch (error) {
    failure = messageOf(error);
  }
  for (const wish of wishes.filter((other) => other.path === path)) {
    if (failure === undefined) show(wish);
    else wish.frame.replaceWith(Object.assign(blankFrame(wish.isUrgent ? 'No picture' : ''), { title: failure }));
  }
  wishes = wishes.filter((wish) => wish.path !== path);
  loading.delete(path);
  if (pictures.size > KEPT_PICTURES) {
    const [[oldest, url]] = pictures;
    pictures.delete(oldest);
    URL.revokeObjectURL(url);
  }
  work();
}

function show({ frame, path, label, isUrgent }: Wish): void {
  frame.classList.remove('loading');
  fill(frame, make('img', { src: pictures.get(path), alt: isUrgent ? label : '' }));
}
