// Loaded into a program that is being timed. It writes what the program used as the last line of stderr.
// It is CommonJS for the same reason as bin/vidtwin.js.
const { existsSync, readFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

/** Processor time in clock ticks: user, system, and the same two of the children that have ended. */
const ticksOf = (path) => readFileSync(path, 'latin1').split(') ')[1].split(' ').slice(11, 15).map(Number);

function mainThreadShare() {
  const [main, all] = [ticksOf(`/proc/self/task/${process.pid}/stat`), ticksOf('/proc/self/stat')];
  return (main[0] + main[1]) / all.reduce((sum, ticks) => sum + ticks);
}

/** On Linux, `maxRSS` is never less than what the parent held when it started this program. */
const linuxPeakKB = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))[1]);

process.on('exit', () => {
  if (!isMainThread) return;
  const isLinux = existsSync('/proc/self/stat');
  const peakMB = Math.round((isLinux ? linuxPeakKB() : process.resourceUsage().maxRSS) / 1024);
  console.error(JSON.stringify({ peakMB, mainShare: isLinux ? mainThreadShare() : undefined }));
});
