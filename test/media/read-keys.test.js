import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { withRegularFile } from '../../dist/files/content-id.js';
import { joinUnits, packetUnits, unitType } from '../../dist/media/container/codec/units.js';
import { inspect } from '../../dist/media/container/inspect.js';
import { packAsMatroska } from '../../dist/media/container/pack.js';
import { readFromKeys } from '../../dist/media/container/read-keys.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { COUNTER_PICTURE, COUNTER_RATE, counterInput, frameNumber } from '../../fixtures/counter.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { scratchFolder } from '../helpers/folders.js';

const folder = scratchFolder();
const tools = await findTools();

const withTrack = (path, use) =>
  withRegularFile(path, async (file, bytes) => use((await inspect(file, bytes, path)).track));

async function encoded(name, params) {
  const path = join(folder, name);
  const keys = `keyint=${COUNTER_RATE}:scenecut=0`;
  await ffmpeg(counterInput(4), '-an', '-c:v', 'libx264', '-x264-params', `${keys}:${params}`, path);
  return path;
}

async function numbersAt(path, key) {
  const numbers = [];
  const onFrame = ({ pixels }) => numbers.push(frameNumber(pixels));
  const { hadErrors } = await withDecoder({ path, tools }, (decoder) =>
    decoder.decodeFromKeys(new Map([[key, 0]]), 0.01, { picture: COUNTER_PICTURE, onFrame }),
  );
  assert.equal(hadErrors, false);
  return numbers;
}

test('only the key frame that is asked for is decoded', async () => {
  const path = await encoded('plain.mp4', 'cabac=1');
  assert.deepEqual([await numbersAt(path, 2), await numbersAt(path, 0)], [[2 * COUNTER_RATE], [0]]);
});

test('settings that only the first packet holds reach a later key frame', async () => {
  const wrongSetup = await withTrack(await encoded('other.mp4', 'cabac=0'), ({ index }) => index.codecPrivate);
  const isPicture = (unit) => unitType('h264', unit) <= 5;
  await withTrack(await encoded('repeated.mp4', 'cabac=1:repeat-headers=1'), async ({ info, index }) => {
    const read = async (key, until) =>
      (await index.read(key, until)).map((packet) => {
        const units = packetUnits('h264', wrongSetup, packet.data).filter((unit) => key === 0 || isPicture(unit));
        return { ...packet, data: joinUnits('h264', wrongSetup, units) };
      });
    const track = { info, index: { ...index, codecPrivate: wrongSetup, read } };
    const path = join(folder, 'spliced.mkv');
    const packets = await readFromKeys(track.index, new Map([[2, 0]]), { path });
    writeFileSync(path, Buffer.concat(packAsMatroska(info, { ...track.index, packets })));
    const numbers = [];
    await withDecoder({ path, tools }, (decoder) =>
      decoder.decodeWindows([{ startSeconds: 0, lengthSeconds: 9, frames: 'all', stepSeconds: 0.01 }], {
        picture: COUNTER_PICTURE,
        onFrame: ({ pixels }) => numbers.push(frameNumber(pixels)),
      }),
    );
    assert.deepEqual(numbers, [2 * COUNTER_RATE]);
  });
});
