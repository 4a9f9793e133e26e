import type { Cropdetect } from '../options.js';
import { insideBars, insideMargins } from './bars.js';
import { insideFrame, movingPart } from './frame.js';
import { betweenPanels } from './panels.js';
import { areaOf, survey, WHOLE_FRAME, type Rect } from './survey.js';
import { onBackdrop } from './window.js';

/** The order is stored in fingerprints. */
export const REGION_KINDS = ['main', 'margins', 'panels', 'framed', 'window'] as const;
export type RegionKind = (typeof REGION_KINDS)[number];

/** The region has other things around it, which may be what the video is about. */
export const isInset = ({ kind }: { kind: RegionKind }): boolean => kind === 'framed' || kind === 'window';

export interface Region {
  kind: RegionKind;
  rect: Rect;
}

/** Rectangles whose edges are all within this share of their size hash alike. */
const SAME_EDGE_SHARE = 0.035;
const LEAST_MOTION_SHARE = 0.02;

/**
 * Where the picture may be. The first region is the frame less its bars. The others are guesses that are hashed as
 * well, never instead, so a wrong guess costs no match.
 */
export function findRegions(frames: Uint8Array[], mode: Cropdetect): Region[] {
  if (mode === 'none') return [{ kind: 'main', rect: WHOLE_FRAME }];
  const seen = survey(frames);
  const main = insideBars(seen, WHOLE_FRAME);
  if (mode === 'letterbox') return [{ kind: 'main', rect: main }];

  const [framed, panels] = [insideFrame(seen, main), betweenPanels(seen, main)].map(
    (rect) => rect && insideBars(seen, rect),
  );
  const moving = mode === 'motion' ? (framed ?? panels ?? movingPart(seen, main)) : undefined;
  const forced = moving && areaOf(moving) >= LEAST_MOTION_SHARE * areaOf(main) ? moving : undefined;
  const guesses: [RegionKind, Rect | undefined][] = [
    ['main', forced ?? main],
    ['margins', forced ? main : insideMargins(seen, main)],
    ['panels', panels],
    ['framed', framed],
    ['window', onBackdrop(frames)],
  ];
  const regions: Region[] = [];
  for (const [kind, rect] of guesses) {
    if (rect && areaOf(rect) > 0 && !regions.some((region) => isSame(region.rect, rect))) regions.push({ kind, rect });
  }
  return regions;
}

function isSame(a: Rect, b: Rect): boolean {
  const across = Math.max(Math.abs(a.left - b.left), Math.abs(a.right - b.right)) / (b.right - b.left);
  const down = Math.max(Math.abs(a.top - b.top), Math.abs(a.bottom - b.bottom)) / (b.bottom - b.top);
  return Math.max(across, down) <= SAME_EDGE_SHARE;
}
