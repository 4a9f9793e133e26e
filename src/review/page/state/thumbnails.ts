import { messageOf, request } from './client.js';

export type Picture = { url: string; failure?: undefined } | { url?: undefined; failure: string };

interface PictureRequest {
  path: string;
  isUrgent: boolean;
  onLoad: (picture: Picture) => void;
}

/** A browser opens six connections to a server. The rest stay free for the two players and for actions. */
const REQUESTS_AT_ONCE = 2;
/** About 20 MB. */
const KEPT_PICTURES = 1500;
/** Flicking through groups should not start an ffmpeg for each. */
const SETTLE_MS = 60;

const urls = new Map<string, string>();
const loading = new Set<string>();
const waiting = new Set<PictureRequest>();
let timer: number | undefined;

export function knownPicture(path: string): Picture | undefined {
  const url = urls.get(path);
  return url === undefined ? undefined : { url };
}

/** Queues a request, and gives the function that withdraws it. */
export function requestPicture(wanted: PictureRequest): () => void {
  waiting.add(wanted);
  clearTimeout(timer);
  timer = window.setTimeout(startLoading, SETTLE_MS);
  return () => void waiting.delete(wanted);
}

function startLoading(): void {
  while (loading.size < REQUESTS_AT_ONCE) {
    const unstarted = [...waiting].filter(({ path }) => !loading.has(path));
    const next = unstarted.find(({ isUrgent }) => isUrgent) ?? unstarted.at(0);
    if (!next) return;
    loading.add(next.path);
    void load(next.path);
  }
}

async function load(path: string): Promise<void> {
  let picture: Picture;
  try {
    picture = knownPicture(path) ?? { url: URL.createObjectURL(await (await request(path)).blob()) };
    urls.set(path, picture.url!);
  } catch (error) {
    picture = { failure: messageOf(error) };
  }
  for (const wanted of waiting) if (wanted.path === path && waiting.delete(wanted)) wanted.onLoad(picture);
  loading.delete(path);
  if (urls.size > KEPT_PICTURES) {
    const [[oldest, url]] = urls;
    urls.delete(oldest);
    URL.revokeObjectURL(url);
  }
  startLoading();
}
