import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { throwIfCancelled, VidtwinError } from '../../util/errors.js';
import { startChild, type Child, type Ending } from './child.js';
import { watchProgress } from './watchdog.js';

export interface RunOptions {
  signal?: AbortSignal;
  /** Named in errors. */
  path?: string;
  /** Takes standard output as it comes. Throwing stops the process, and the run rejects with that error. */
  onOutput: (chunk: Buffer) => void;
  /** Asked after each chunk. No more output is read until the promise settles. */
  readyForMore?: () => Promise<unknown> | undefined;
  /** What the process finds on descriptor 3: bytes through a pipe, or an open file. */
  extraInput?: Iterable<Uint8Array> | number;
  /** How long the process may go without output or reading before it counts as hung. */
  stallMs?: number;
}

export interface RunResult {
  exitCode: number;
  stderrTail: string;
}

const STDERR_TAIL_BYTES = 4096;
/** A sleeping disk or a share that reconnects can take half a minute to answer. */
const DEFAULT_STALL_MS = 60_000;
/** Between asking a process to stop and killing it. Short enough for Ctrl-C to feel prompt. */
const KILL_GRACE_MS = 500;
/** How a C++ exception that nothing catches ends a Windows program. */
const CPP_EXCEPTION_STATUS = 0xe06d7363;

const running = new Set<Child>();

/** Runs a program without a shell. Resolves when it has exited and its output is read, whatever its exit code. */
export async function runProcess(program: string, args: string[], options: RunOptions): Promise<RunResult> {
  const { signal, path, onOutput, stallMs = configuredStallMs() } = options;
  throwIfCancelled(signal, path);
  const child = start(program, args, options.extraInput);
  let failure: Error | undefined;
  let killTimer: NodeJS.Timeout | undefined;
  let giveUp: (ending: Ending) => void;
  const abandoned = new Promise<Ending>((resolve) => (giveUp = resolve));
  const stop = (reason: Error): void => {
    if (failure) return;
    failure = reason;
    child.signalTree('SIGTERM');
    killTimer = setTimeout(() => abandon(child, giveUp), KILL_GRACE_MS);
  };
  const cancel = (): void => stop(new VidtwinError('CANCELLED', 'cancelled', { path, cause: signal?.reason }));
  const watchdog = watchProgress(child.pid, stallMs, () =>
    stop(new VidtwinError('TIMEOUT', `${basename(program)} made no progress for ${stallMs / 1000} s`, { path })),
  );
  signal?.addEventListener('abort', cancel);

  let stderr = Buffer.alloc(0);
  child.stderr?.on('data', (chunk: Buffer) => (stderr = Buffer.concat([stderr, chunk]).subarray(-STDERR_TAIL_BYTES)));
  child.stdout?.on('data', (chunk: Buffer) => {
    watchdog.progressed();
    try {
      if (!failure) onOutput(chunk);
    } catch (error) {
      stop(error as Error);
    }
    const ready = options.readyForMore?.();
    if (!ready) return;
    const resume = (): void => void child.stdout?.resume();
    child.stdout?.pause();
    ready.then(resume, resume);
  });

  try {
    const [exitCode, killedBy] = await Promise.race([ended(child, program), abandoned]);
    if (failure) throw failure;
    if (exitCode === null || isWindowsCrash(exitCode)) {
      const cause = killedBy ?? `status 0x${exitCode?.toString(16).toUpperCase()}`;
      throw new VidtwinError('CRASHED', `${basename(program)} crashed (${cause})`, { path });
    }
    return { exitCode, stderrTail: stderr.toString() };
  } finally {
    watchdog.end();
    clearTimeout(killTimer);
    signal?.removeEventListener('abort', cancel);
    running.delete(child);
    if (running.size === 0) process.off('exit', killAll);
  }
}

/** Like `runProcess`, for output that is small enough to keep. */
export async function runForOutput(
  program: string,
  args: string[],
  options: Omit<RunOptions, 'onOutput'> & { maxBytes: number },
): Promise<RunResult & { stdout: Buffer }> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  const onOutput = (chunk: Buffer): void => {
    bytes += chunk.length;
    chunks.push(chunk);
    if (bytes <= options.maxBytes) return;
    const reason = `${basename(program)} wrote more than the limit of ${options.maxBytes} bytes`;
    throw new VidtwinError('LIMIT_EXCEEDED', reason, { path: options.path });
  };
  return { ...(await runProcess(program, args, { ...options, onOutput })), stdout: Buffer.concat(chunks) };
}

/**
 * Windows has no signals: a program that dies exits with an NTSTATUS, as 0xC0000005 for a bad address or 0x80000003
 * for a trap. ffmpeg's own exit codes can be large too, being negative numbers, but none starts as these do.
 */
export function isWindowsCrash(exitCode: number): boolean {
  return [0x4000, 0x4001, 0x8000, 0xc000, 0xc06d].includes(exitCode >>> 16) || exitCode === CPP_EXCEPTION_STATUS;
}

function configuredStallMs(): number {
  const seconds = Number(process.env.VIDTWIN_STALL_SECONDS);
  return seconds > 0 ? seconds * 1000 : DEFAULT_STALL_MS;
}

function start(program: string, args: string[], extraInput: RunOptions['extraInput']): Child {
  let child: Child;
  try {
    child = startChild(program, args, typeof extraInput === 'object' ? 'pipe' : extraInput);
  } catch (error) {
    // Node reports five causes by an event, and throws the rest.
    throw error instanceof Error && 'syscall' in error ? startFailure(program, error) : error;
  }
  if (running.size === 0) process.on('exit', killAll);
  running.add(child);
  if (typeof extraInput === 'object' && child.input) {
    // A process that stops reading says why through its exit code.
    const pipe = child.input.on('error', () => {}).resume();
    for (const piece of extraInput) pipe.write(piece);
    pipe.end();
  }
  return child;
}

/** Once the program has exited and its output is read. What it left running is killed, since that may hold the output open. */
async function ended(child: Child, program: string): Promise<Ending> {
  const closed = streamsOf(child).map((stream) => new Promise((resolve) => stream.once('close', resolve)));
  const ending = await child.exited.catch((cause: Error) => Promise.reject(startFailure(program, cause)));
  child.signalTree('SIGKILL');
  await Promise.all(closed);
  return ending;
}

const streamsOf = ({ stdout, stderr, input }: Child): Readable[] => [stdout, stderr, input].flatMap((one) => one ?? []);

/** A shortage may pass, and fails one file. Any other cause would fail every file alike. */
function startFailure(program: string, cause: Error): VidtwinError {
  const { code = '' } = cause as NodeJS.ErrnoException;
  const isPassing = ['EAGAIN', 'EMFILE', 'ENFILE', 'ENOMEM', 'E2BIG', 'ENAMETOOLONG', 'EBADF'].includes(code);
  return new VidtwinError(isPassing ? 'CRASHED' : 'FFMPEG_MISSING', `could not start ${program} (${code})`, { cause });
}

/** A process stuck on a dead share outlives even SIGKILL for a while, so it is not waited for long. */
function abandon(child: Child, giveUp: (ending: Ending) => void): void {
  child.signalTree('SIGKILL');
  setTimeout(() => {
    for (const stream of streamsOf(child)) stream.destroy();
    child.unref();
    giveUp([null, 'SIGKILL']);
  }, KILL_GRACE_MS).unref();
}

function killAll(): void {
  for (const child of running) child.signalTree('SIGKILL');
}
