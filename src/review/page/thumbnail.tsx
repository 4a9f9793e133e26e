import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { formatDuration } from '../../util/units.js';
import { useSession } from './state/session.js';
import { knownPicture, requestPicture, type Picture } from './state/thumbnails.js';

interface ThumbnailProps {
  file: number;
  seconds: number;
  /** It only adorns a row of a list, so it waits for the others and needs no words. */
  isPoster?: boolean;
}

export function Thumbnail({ file, seconds, isPoster = false }: ThumbnailProps): VNode {
  // The same id is another file after a rescan.
  const path = `thumbnail/${file}?at=${Math.floor(seconds * 1000) / 1000}&scan=${useSession().status.scan}`;
  const [loaded, setLoaded] = useState<Picture & { path: string }>();
  const picture = loaded?.path === path ? loaded : knownPicture(path);
  useEffect(() => {
    if (picture) return undefined;
    return requestPicture({ path, isUrgent: !isPoster, onLoad: (result) => setLoaded({ ...result, path }) });
  }, [path, picture === undefined]);
  if (!picture) return <span class="frame loading" />;
  if (!picture.url) return <BlankFrame text={isPoster ? '' : 'No picture'} title={picture.failure} />;
  return (
    <span class="frame">
      <img src={picture.url} alt={isPoster ? '' : `The picture at ${formatDuration(seconds)}`} />
    </span>
  );
}

export function BlankFrame({ text, title }: { text?: string; title?: string }): VNode {
  return (
    <span class="frame blank" title={title}>
      {text}
    </span>
  );
}
