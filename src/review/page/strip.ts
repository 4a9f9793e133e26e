import { formatDuration } from '../../util/units.js';
import type { Alignment, FileView } from '../api.js';
import { make } from './dom.js';
import type { Stretch } from './player.js';
import { blankFrame, thumbnail } from './thumbnails.js';

/** Odd, so that the middle one can also be the list's picture and the player's poster. */
const MOMENTS = 5;

/** The same moments of a shared timeline in any file, so that true copies show the same pictures in each column. */
export function strip(file: FileView, { offsetSeconds, speed }: Alignment, stretch: Stretch): HTMLElement {
  const length = stretch.endSeconds - stretch.startSeconds;
  const cells = Array.from({ length: MOMENTS }, (_, i) => {
    const seconds = (stretch.startSeconds + length * ((i + 0.5) / MOMENTS) - offsetSeconds) / speed;
    if (file.unavailable) return make('div', '', blankFrame('No picture'));
    if (seconds < 0 || seconds > file.durationSeconds) return make('div', '', blankFrame('Not in this copy'));
    return make('div', '', thumbnail(file.id, seconds), make('span', 'stamp', formatDuration(seconds)));
  });
  return make('div', 'strip', ...cells);
}
