export const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;
export const EXIT_INTERRUPTED = 130;

/** A wrong flag, value or path. The program prints the message on one line and exits with status 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Time to wind down. Long enough for a hung ffmpeg to be killed, short enough to stop within 2 s. */
const WIND_DOWN_MS = 1500;

let interrupt: AbortController | undefined;

/**
 * Aborts on Ctrl-C, SIGTERM or SIGHUP, and the exit status is then 130. ffmpeg runs in its own process group and gets
 * no signal from the terminal, so every command that starts it must pass this on. A second signal exits at once.
 */
export function interruptSignal(): AbortSignal {
  if (interrupt) return interrupt.signal;
  const controller = (interrupt = new AbortController());
  const stop = (): void => {
    if (controller.signal.aborted) process.exit(EXIT_INTERRUPTED);
    process.on('exit', () => (process.exitCode = EXIT_INTERRUPTED));
    setTimeout(() => process.exit(EXIT_INTERRUPTED), WIND_DOWN_MS).unref();
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  return controller.signal;
}
