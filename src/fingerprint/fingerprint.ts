import { kernel } from '../kernel/load.js';
import { findRegions } from './crop/regions.js';
import { WHOLE_FRAME } from './crop/survey.js';
import { CUBE_SIDE } from './cube.js';
import type { Fingerprint } from './fingerprint-format.js';
import { FRAME_SIDE, frameAt, type Footage } from './footage.js';
import { toMoments } from './moments.js';
import type { Cropdetect } from './options.js';
import { makeScouts } from './scouts.js';
import { BandAnalyser } from './sound-bands.js';
import { encodeSketch, sketchSound } from './sound-sketch.js';
import { buildView, toBox, withDetail } from './view.js';

/** From frames to fingerprint. It reads no files and starts no process. */
export function makeFingerprint(footage: Footage, cropdetect: Cropdetect): Fingerprint {
  const { partial, thin, stretch, dense } = footage;
  const { moments, pixels } = toMoments(footage);
  const sampled = dense.length !== 1 || moments.some(({ spanSeconds }) => spanSeconds === 0);

  const shown = withDetail(kernel().resize(pixels, FRAME_SIDE, toBox(WHOLE_FRAME, 1), CUBE_SIDE), CUBE_SIDE ** 2);
  const regions =
    shown.length > 0
      ? findRegions(
          shown.map((i) => frameAt(pixels, i)),
          cropdetect,
        )
      : [];
  const frames = { moments, pixels, sampled, stretch: sampled ? stretch : dense[0] };
  const [main, ...others] = regions.map((region) => buildView(frames, region));
  if (!main) return { partial, sampled, stretch, views: [] };
  const views = [main, ...others.filter((view) => view !== undefined)];
  return { partial, sampled, thin, stretch, views, sound: sketchOf(footage), scouts: makeScouts(footage, main) };
}

function sketchOf({ sound }: Footage): Uint8Array | undefined {
  if (!sound) return undefined;
  const analyser = new BandAnalyser(sound.startSeconds);
  analyser.add(sound.samples);
  return encodeSketch(sketchSound(analyser.result()));
}
