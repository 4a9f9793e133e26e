import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { hintsFor } from '../../dist/verify/hints.js';
import { cornerGap, fromArea } from '../../dist/verify/locate/affine.js';
import { locate } from '../../dist/verify/locate/locate.js';
import { warp } from '../../dist/verify/locate/thumbnail.js';
import { readWhole } from '../../dist/verify/read/glimpses.js';
import { toSource } from '../../dist/verify/read/source.js';
import { scene } from '../../fixtures/scenes.js';
import { makeVideo } from '../../fixtures/videos.js';
import { at, hashOf } from './pairs.js';

const afresh = (_, read) => read();
const hash = await hashOf(await makeVideo(at('rounds.mp4'), { draw: scene('rounds'), seconds: 8 }));
const second = await withDecoder({ path: hash.path, tools: await findTools() }, (decoder) =>
  readWhole(toSource(hash, decoder, { once: afresh, recall: afresh })),
);
const { layouts, timings } = hintsFor(hash, hash);
const task = { probes: second.frames.filter((_, i) => i % 16 === 0), second, layouts, hints: timings };

test('a later round keeps the geometry that an earlier one proved, however poor its own guesses', () => {
  const found = (evidence) => evidence?.pairs.filter(({ isSame }) => isSame).length ?? 0;
  const corner = (left) => ({ pictures: [{ left, top: left, width: 0.3, height: 0.3 }], aspect: 1 });
  const misled = { ...task, layouts: [corner(0), corner(0.7)] };
  assert.ok(found(locate(misled)) < task.probes.length);
  assert.equal(found(locate({ ...misled, earlier: locate(task) })), task.probes.length);
});

test('a few frames that the camera has moved do not shift the geometry, and a slight crop of all does', () => {
  const whole = fromArea({ left: 0, top: 0, width: 1, height: 1 });
  const crop = fromArea({ left: 0.012, top: 0, width: 0.988, height: 1 });
  const gapWith = (isMoved) => {
    const moved = (probe) => ({ ...probe, pixels: Uint8Array.from(warp(probe.pixels, crop, 96)) });
    const probes = task.probes.map((probe, i) => (isMoved(i) ? moved(probe) : probe));
    return cornerGap(...locate({ ...task, probes }).geometry);
  };
  assert.equal(
    gapWith((i) => i % 3 === 1),
    0,
  );
  assert.ok(gapWith(() => true) > cornerGap(whole, crop) / 2);
});
