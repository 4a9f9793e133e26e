import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { constants } from 'node:os';
import type { Duplex, Readable } from 'node:stream';
import { isMainThread } from 'node:worker_threads';
import { loadedAddon } from '../../kernel/load.js';

/** An exit code, or else the signal that killed the program. */
export type Ending = [exitCode: number | null, killedBy: string | null];

/** A running program, in a process group of its own so that stopping a wrapper script stops the ffmpeg inside it too. */
export interface Child {
  /** Absent if it did not start. So are the streams, at times. */
  pid: number | undefined;
  stdout?: Readable;
  stderr?: Readable;
  /** Its descriptor 3, if that is a pipe. */
  input?: Duplex;
  /** It rejects with the system's error if the program did not start. There may be output still to read. */
  exited: Promise<Ending>;
  signalTree(signal: NodeJS.Signals): void;
  /** Lets this process end without waiting for it. */
  unref(): void;
}

/** What the program finds on descriptor 3: a pipe, an open file, or nothing. */
type Extra = 'pipe' | number | undefined;

/** Starts a program without a shell. */
export function startChild(program: string, args: string[], extra: Extra): Child {
  return launchedByAddon(program, args, extra) ?? spawnedByNode(program, args, extra);
}

/** Far cheaper in a large process. Whatever it cannot start is left to Node.js, which can say why. */
function launchedByAddon(program: string, args: string[], extra: Extra): Child | undefined {
  // A worker has an environment of its own, and may be unloaded while the program runs.
  if (!isMainThread || typeof extra === 'number' || !program.startsWith('/')) return undefined;
  const launched = loadedAddon()?.launch([program, ...args], extra === 'pipe');
  if (!launched) return undefined;
  const [ending, stdout, stderr] = [launched.ending, launched.output, launched.errors].map(
    (fd) => new Socket({ fd, readable: true, writable: false }),
  );
  return {
    ...{ pid: launched.pid, stdout, stderr },
    input: extra && new Socket({ fd: launched.input }),
    exited: endingOn(ending),
    signalTree: (signal) => signalGroup(launched.pid, signal),
    unref: () => void ending.unref(),
  };
}

function endingOn(socket: Socket): Promise<Ending> {
  let ending: Ending = [null, 'an unknown cause'];
  socket.on('data', ([code, signal]: Buffer) => {
    const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
    ending = signal === 0 ? [code, null] : [null, name ?? `signal ${signal}`];
  });
  return new Promise((resolve) => socket.on('error', () => {}).once('close', () => resolve(ending)));
}

function spawnedByNode(program: string, args: string[], extra: Extra): Child {
  const detached = process.platform !== 'win32';
  const stdio = ['ignore' as const, 'pipe' as const, 'pipe' as const, ...(extra === undefined ? [] : [extra])];
  const child = spawn(program, args, { stdio, detached, windowsHide: true });
  const { pid } = child;
  return {
    ...{ pid, stdout: child.stdout ?? undefined, stderr: child.stderr ?? undefined },
    input: extra === 'pipe' && pid !== undefined ? (child.stdio[3] as Duplex) : undefined,
    exited: new Promise((resolve, reject) => {
      child.once('exit', (...ending) => resolve(ending)).on('error', reject);
    }),
    signalTree: (signal) => pid !== undefined && (detached ? signalGroup(pid, signal) : void child.kill(signal)),
    unref: () => child.unref(),
  };
}

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-pid, signal);
  } catch {
    // It has already gone.
  }
}
