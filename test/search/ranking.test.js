import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { hashVideo, search } from '../../dist/index.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { scene } from '../../fixtures/scenes.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';

test('a video ranks above a longer screen recording of it', async () => {
  const folder = scratchFolder();
  const original = await makeVideo(join(folder, 'original.mp4'), { draw: scene('shown'), seconds: 12 });
  const recording = join(folder, 'recording.mp4');
  const blinking = "drawbox=iw*0.85:ih*0.08:iw/10:ih/10:black:fill:enable='lt(mod(t,2),1)'";
  const desktop = `pad=iw*1.5:ih*1.6:iw/8:ih/3:gainsboro,drawbox=0:0:iw:ih/12:teal:fill,${blinking}`;
  await ffmpeg(['-i', original, '-vf', `tpad=stop_duration=1.2:stop_mode=clone,${desktop}`, ...h264(20), recording]);
  const groups = search([await hashVideo(recording), await hashVideo(original)]);
  assert.deepEqual(
    groups.map(({ files, keepReason }) => [...files.map(({ path }) => path), keepReason]),
    [[original, recording, 'another copy shows it on a backdrop']],
  );
});
