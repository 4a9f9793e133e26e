// Loaded into a program that is being timed. It writes what the program used as the last line of stderr.
import { existsSync, readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** Processor time in clock ticks: user, system, and the same two of the children that have ended. */
const ticksOf = (path) => readFileSync(path, 'latin1').split(') ')[1].split(' ').slice(11, 15).map(Number);

function mainThreadShare() {
  const [main, all] = [ticksOf(`/proc/self/task/${process.pid}/stat`), ticksOf('/proc/self/stat')];
  return (main[0] + main[1]) / all.reduce((sum, ticks) => sum + ticks);
}

process.on('exit', () => {
  if (!isMainThread) return;
  const mainShare = existsSync('/proc/self/stat') ? mainThreadShare() : undefined;
  console.error(JSON.stringify({ peakMB: Math.round(process.resourceUsage().maxRSS / 1024), mainShare }));
});
