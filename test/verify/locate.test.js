import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { hintsFor } from '../../dist/verify/hints.js';
import { locate } from '../../dist/verify/locate/locate.js';
import { readWhole } from '../../dist/verify/read/glimpses.js';
import { toSource } from '../../dist/verify/read/source.js';
import { scene } from '../../fixtures/scenes.js';
import { makeVideo } from '../../fixtures/videos.js';
import { at, hashOf } from './pairs.js';

test('a later round keeps the geometry that an earlier one proved, however poor its own guesses', async () => {
  const hash = await hashOf(await makeVideo(at('rounds.mp4'), { draw: scene('rounds'), seconds: 8 }));
  const second = await withDecoder({ path: hash.path, tools: await findTools() }, (decoder) =>
    readWhole(toSource(hash, decoder, (_, read) => read())),
  );
  const { layouts, timings } = hintsFor(hash, hash);
  const task = { probes: second.frames.filter((_, i) => i % 16 === 0), second, layouts, hints: timings };
  const found = (evidence) => evidence?.pairs.filter(({ isSame }) => isSame).length ?? 0;
  const corner = (left) => ({ pictures: [{ left, top: left, width: 0.3, height: 0.3 }], aspect: 1 });
  const misled = { ...task, layouts: [corner(0), corner(0.7)] };
  assert.ok(found(locate(misled)) < task.probes.length);
  assert.equal(found(locate({ ...misled, earlier: locate(task) })), task.probes.length);
});
