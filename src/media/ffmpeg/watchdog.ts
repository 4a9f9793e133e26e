import { readFileSync } from 'node:fs';

export interface Watchdog {
  progressed(): void;
  end(): void;
}

/** Counting quiet checks, rather than comparing clocks, keeps a suspended laptop from looking like a hang. */
const QUIET_CHECKS = 4;

/** Calls `onStall` when a process has neither reported progress nor read anything for `stallMs`. */
export function watchProgress(pid: number | undefined, stallMs: number, onStall: () => void): Watchdog {
  let quietChecks = 0;
  let lastRead: string | undefined;
  const timer = setInterval(() => {
    const read = bytesRead(pid);
    quietChecks = read === lastRead ? quietChecks + 1 : 0;
    lastRead = read;
    if (quietChecks > QUIET_CHECKS) onStall();
  }, stallMs / QUIET_CHECKS);
  return { progressed: () => (quietChecks = 0), end: () => clearInterval(timer) };
}

/** Only Linux tells this. Elsewhere output is the one sign of progress. */
function bytesRead(pid: number | undefined): string | undefined {
  try {
    return /^rchar: (\d+)/.exec(readFileSync(`/proc/${pid}/io`, 'latin1'))?.[1];
  } catch {
    return undefined;
  }
}
