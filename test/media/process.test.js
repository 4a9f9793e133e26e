import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadedAddon } from '../../dist/kernel/load.js';
import { runForOutput, runProcess } from '../../dist/media/ffmpeg/process.js';
import { isRunning } from '../helpers/wrappers.js';

const node = (source, options) => runForOutput(process.execPath, ['-e', source], { maxBytes: 1e6, ...options });

test('arguments arrive as they are, and standard input is closed', async () => {
  const args = ['$(echo no)', '; ls', '* "x"'];
  const source = 'console.log(JSON.stringify([process.argv.slice(1), fs.readFileSync(0, "utf8")]))';
  const { stdout } = await runForOutput(process.execPath, ['-e', source, ...args], { maxBytes: 1000 });
  assert.deepEqual(JSON.parse(stdout), [args, '']);
});

test('a flood on stderr is drained, and only its end is kept', async () => {
  const { exitCode, stderrTail } = await node('process.stderr.write("x".repeat(3e6) + "end"); process.exitCode = 3');
  assert.deepEqual([exitCode, stderrTail.length, stderrTail.slice(-4)], [3, 4096, 'xend']);
});

test('a flood on stdout is refused', async () => {
  await assert.rejects(node('setInterval(() => process.stdout.write("x".repeat(1e5)))'), { code: 'LIMIT_EXCEEDED' });
});

test('silence times out, but steady progress may take longer than the limit', async () => {
  await assert.rejects(node('setInterval(() => {}, 1000)', { stallMs: 300, path: 'a.mp4' }), {
    code: 'TIMEOUT',
    path: 'a.mp4',
  });
  const ticking = 'let n = 0; const t = setInterval(() => { console.log(n); if (++n === 30) clearInterval(t); }, 100)';
  assert.equal((await node(ticking, { stallMs: 2000 })).stdout.toString().trim().split('\n').length, 30);
});

test('cancelling kills a process that ignores the request, and its own child', async () => {
  const controller = new AbortController();
  const stubborn = `process.on('SIGTERM', () => {}); setInterval(() => {}, 1000);
    console.log(process.pid, child_process.spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid)`;
  let pids;
  const onOutput = (chunk) => {
    pids = chunk
      .toString()
      .split(' ')
      .map((text) => Number(/\d{2,}(?!m)/.exec(text)[0]));
    controller.abort();
  };
  await assert.rejects(runProcess(process.execPath, ['-e', stubborn], { signal: controller.signal, onOutput }), {
    code: 'CANCELLED',
  });
  for (let tries = 0; tries < 100 && pids.some(isRunning); tries++) await sleep(50);
  assert.deepEqual(pids.map(isRunning), [false, false]);
});

test('a crash and a missing program are told apart', async () => {
  await assert.rejects(node('process.kill(process.pid, "SIGKILL")'), { code: 'CRASHED' });
  await assert.rejects(runForOutput('/no/such/program', [], { maxBytes: 1 }), { code: 'FFMPEG_MISSING' });
});

test('bytes go in on descriptor 3', async () => {
  const extraInput = [Buffer.alloc(1e6), Buffer.from('end')];
  const { stdout } = await node('console.log(String(fs.readFileSync(3).length))', { extraInput });
  assert.equal(Number(stdout), 1e6 + 3);
});

test(
  'the addon starts programs with no signal ignored, and leaves no descriptor open',
  { skip: process.platform !== 'linux' || !loadedAddon() },
  async (t) => {
    const launch = t.mock.method(loadedAddon(), 'launch');
    const status = () => runForOutput('/bin/cat', ['/proc/self/status'], { maxBytes: 1e5, extraInput: [] });
    assert.match((await status()).stdout.toString(), /SigBlk:\s+0+\nSigIgn:\s+\w{8}[08]0{7}\n/);
    assert.ok(launch.mock.calls[0].result.pid > 0);
    const open = readdirSync('/proc/self/fd').length;
    for (let run = 0; run < 20; run++) {
      await status();
      await assert.rejects(runForOutput('/no/such/program', [], { maxBytes: 1 }), { code: 'FFMPEG_MISSING' });
    }
    assert.ok(readdirSync('/proc/self/fd').length < open + 10);
  },
);
