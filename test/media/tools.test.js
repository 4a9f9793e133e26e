import assert from 'node:assert/strict';
import { appendFileSync, closeSync, copyFileSync, openSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runFailure } from '../../dist/media/ffmpeg/failures.js';
import { makeRunnable } from '../../dist/media/ffmpeg/locate.js';
import { isWindowsCrash, runForOutput } from '../../dist/media/ffmpeg/process.js';
import { findTool, toolsIdentity } from '../../dist/media/ffmpeg/tools.js';
import { runCli, startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

const TOOLS = new URL('../../dist/media/ffmpeg/tools.js', import.meta.url);
const withShell = { skip: process.platform === 'win32' && 'it needs a shell script' };

function ffmpegOfVersion(libavformat) {
  const folder = scratchFolder();
  const script = `#!/bin/sh\necho ffmpeg version x\necho libavformat ${libavformat}.100\n`;
  writeFileSync(join(folder, 'ffmpeg'), script, { mode: 0o755 });
  return folder;
}

test('the newer of the ffmpeg on PATH and the packaged one is taken', withShell, async () => {
  const source = `console.log((await (await import('${TOOLS}')).findTool('ffmpeg')).source)`;
  // ffmpeg-static is absent wherever its download failed, so it is stood in for.
  const preload = join(scratchFolder(), 'static.cjs');
  writeFileSync(
    preload,
    `const Module = require('module'), load = Module._load;
     Module._load = (name, ...rest) => (name === 'ffmpeg-static' ? process.env.FFMPEG_BIN : load(name, ...rest));`,
  );
  const FFMPEG_BIN = join(ffmpegOfVersion('60. 3'), 'ffmpeg');
  for (const [onPath, expected] of [
    ['61. 7', 'PATH'],
    ['60. 16', 'PATH'],
    ['60. 3', 'PATH'],
    ['59. 27', 'ffmpeg-static'],
  ]) {
    const env = { PATH: ffmpegOfVersion(onPath), FFMPEG_BIN };
    const { stdout } = await startProgram(process.execPath, ['-r', preload, '--input-type=module', '-e', source], {
      env,
    }).done;
    assert.equal(stdout.trim(), expected, onPath);
  }
});

test('the identity of the tools changes with the program, and only then', () => {
  const ffmpeg = join(ffmpegOfVersion('60. 3'), 'ffmpeg');
  const before = toolsIdentity({ ffmpeg });
  assert.equal(toolsIdentity({ ffmpeg }), before);
  appendFileSync(ffmpeg, '\n');
  const others = [{ ffmpeg }, {}, { ffmpeg: `${ffmpeg}-gone` }, { ffprobe: ffmpeg }].map(toolsIdentity);
  assert.equal(new Set([before, ...others]).size, 5);
});

test('a packaged program gets the run bit that its blocked install script would have set', withShell, () => {
  const program = join(scratchFolder(), 'ffprobe');
  writeFileSync(program, '', { mode: 0o644 });
  assert.equal(makeRunnable(program), undefined);
  assert.equal(statSync(program).mode & 0o777, 0o755);
});

test(
  'a program that cannot be started is named, without a stack trace',
  { skip: process.platform !== 'linux' },
  async () => {
    const ffmpeg = join(scratchFolder(), 'ffmpeg');
    copyFileSync('/bin/true', ffmpeg);
    // As during an upgrade. This is one of the causes that spawn throws.
    const writing = openSync(ffmpeg, 'r+');
    const { status, stdout, stderr } = await runCli(['doctor', '--ffmpeg', ffmpeg]);
    closeSync(writing);
    assert.deepEqual([status, stderr], [1, '']);
    assert.match(stdout, /ffmpeg +failed .*could not start .*ETXTBSY/);
    await assert.rejects(runForOutput(join(ffmpeg, 'below'), [], { maxBytes: 1 }), { code: 'FFMPEG_MISSING' });
  },
);

test("Windows crash statuses are told from ffmpeg's own negative exit codes", async () => {
  for (const status of [0xc0000005, 0xc00000fd, 0xc0000135, 0xc0000409, 0x80000003, 0x40010004, 0xe06d7363]) {
    assert.ok(isWindowsCrash(status), status.toString(16));
  }
  const tag = (text) => -Buffer.from(text, 'latin1').readInt32LE() >>> 0;
  for (const status of [0, 1, 69, 255, -22 >>> 0, ...['INDA', 'EOF ', '\xf8DEC', '\xf8FIL', 'PAWE', 'BUG!'].map(tag)]) {
    assert.ok(!isWindowsCrash(status), status.toString(16));
  }
  if (process.platform !== 'win32') return;
  const crash = runForOutput(process.execPath, ['-e', 'process.exit(0xc0000005 | 0)'], { maxBytes: 1 });
  await assert.rejects(crash, { code: 'CRASHED', message: /0xC0000005/ });
});

test("what ffmpeg lacks is never the file's fault", async () => {
  const { path } = await findTool('ffmpeg');
  const lacking = ['-vf absent', '-vf absent=1:2', '-vf scale=absent=1', '-c:v absent', '-absent 1', '-f absent'];
  for (const option of lacking) {
    const args = `-v error -f lavfi -i color=s=16x16:d=0.1 -f null ${option} -`.split(' ');
    const run = await runForOutput(path, args, { maxBytes: 1 });
    assert.equal(
      runFailure(run, { url: 'file:a', path: 'a' }, ['DECODE_FAILED', '']).code,
      'NO_DECODER',
      run.stderrTail,
    );
  }
});
