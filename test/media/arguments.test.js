import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ffmpegArguments, passthroughOptions } from '../../dist/media/ffmpeg/arguments.js';
import { runFailure } from '../../dist/media/ffmpeg/failures.js';

test('an option with one space in it stays whole', () => {
  const args = ffmpegArguments({
    inputs: [{ url: 'file:/a b.mp4', options: ['-x', 'one two'] }],
    outputs: [{ url: 'pipe:1', options: ['-n', 0] }],
  });
  assert.deepEqual(
    args.slice(args.indexOf('-x')).filter((arg) => arg !== '-y'),
    ['-x', 'one two', '-i', 'file:/a b.mp4', '-n', '0', 'pipe:1'],
  );
});

test('the frame timing flag follows the version', () => {
  const flags = [
    [58, 24],
    [59, 16],
    [59, 27],
    [63, 1],
  ].map((libavformat) => passthroughOptions({ libavformat })[0]);
  assert.deepEqual(flags, ['-vsync', '-vsync', '-fps_mode', '-fps_mode']);
});

test('only what ffmpeg says of the file is blamed on the file', () => {
  const url = 'file:/v/Permission denied: Input/output error.mp4';
  const codeOf = (exitCode, stderrTail) =>
    runFailure({ exitCode, stderrTail }, { url, path: 'p' }, ['DECODE_FAILED', 'bad']).code;
  assert.equal(codeOf(1, `${url}: Invalid data found when processing input`), 'DECODE_FAILED');
  assert.equal(codeOf(1, `${url}: Input/output error`), 'UNREADABLE');
  assert.equal(codeOf(1, 'Decoder (codec av1) not found for input stream #0:0'), 'NO_DECODER');
  assert.equal(codeOf(139, 'Segmentation fault'), 'CRASHED');
  assert.equal(codeOf(1, ''), 'CRASHED');
});
