import type { ScanProgress } from '../../scan/options.js';
import { clamp } from '../../util/range.js';
import { formatDuration, formatNumber } from '../../util/units.js';
import { note, showStatus } from './messages.js';

type Phase = ScanProgress['phase'];

const TITLES: Record<Phase, string> = {
  walking: 'Finding videos',
  checking: 'Checking the cache',
  hashing: 'Hashing',
  searching: 'Comparing',
  looking: 'Looking closer',
  verifying: 'Checking from end to end',
  parts: 'Finding parts',
};
/** Often enough to look alive, seldom enough to cost nothing. */
const REDRAW_MS = 100;
/** A rate measured over less than this is mostly start-up. */
const SETTLE_SECONDS = 1;
const WIDEST_BAR = 30;
const NARROWEST_BAR = 5;

/** Draws a bar when stderr is a terminal. With `verbose` it also logs each phase and each hashed file. */
export function progressReporter({ verbose = false } = {}): (progress: ScanProgress) => void {
  const hasBar = process.stderr.isTTY && process.env.TERM !== 'dumb';
  let phase: Phase | undefined;
  let [phaseStartMs, drawnMs] = [0, 0];
  return (progress) => {
    const nowMs = performance.now();
    const isNewPhase = progress.phase !== phase;
    if (isNewPhase) [phase, phaseStartMs] = [progress.phase, nowMs];
    if (verbose && (isNewPhase || progress.path)) {
      const count = progress.path ? ` ${progress.done}/${progress.total} ${progress.path}` : '';
      note(`[${(nowMs / 1000).toFixed(1)} s] ${TITLES[progress.phase]}${count}`);
    }
    if (!hasBar || (!isNewPhase && !progress.path && nowMs - drawnMs < REDRAW_MS)) return;
    drawnMs = nowMs;
    showStatus(progressLine(progress, (nowMs - phaseStartMs) / 1000, process.stderr.columns || 80));
  };
}

/** Always shorter than `columns`, since a line that wraps cannot be overwritten. */
export function progressLine(progress: ScanProgress, seconds: number, columns: number): string {
  const { phase, done, total } = progress;
  if (total === 0) return `${TITLES[phase]}: ${formatNumber(done)}`.slice(0, columns - 1);
  const share = clamp(progress.share ?? done / total, 0, 1);
  const countsFiles = phase === 'hashing' || phase === 'checking';
  const countsPairs = phase === 'looking' || phase === 'verifying';
  const facts = [`${Math.floor(share * 100)}%`];
  if (countsFiles || countsPairs)
    facts.push(`${formatNumber(done)}/${formatNumber(total)}${countsPairs ? ' pairs' : ''}`);
  if (share > 0 && seconds >= SETTLE_SECONDS) {
    const rate = done / seconds;
    if (countsFiles)
      facts.push(rate < 1 ? `${(1 / rate).toFixed(1)} s/file` : `${rate.toFixed(rate < 100 ? 1 : 0)} files/s`);
    facts.push(`${formatDuration((seconds * (1 - share)) / share)} left`);
  }
  const [title, details] = [TITLES[phase], facts.join('  ')];
  const width = Math.min(WIDEST_BAR, columns - `${title} [] ${details} `.length);
  const bar = width < NARROWEST_BAR ? '' : `[${'#'.repeat(Math.floor(share * width)).padEnd(width, '-')}] `;
  return `${title} ${bar}${details}`.slice(0, columns - 1);
}
