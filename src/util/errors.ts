/** Why something failed. Later releases may add codes; none is renamed. */
export type ErrorCode =
  | 'NOT_FOUND'
  | 'UNREADABLE'
  | 'NOT_VIDEO'
  | 'TOO_FEW_FRAMES'
  | 'DECODE_FAILED'
  | 'NO_DECODER'
  | 'LIMIT_EXCEEDED'
  | 'TIMEOUT'
  | 'CRASHED'
  | 'CANCELLED'
  | 'FILE_CHANGED'
  | 'FFMPEG_MISSING'
  | 'BAD_REPORT'
  | 'BAD_QUARANTINE'
  | 'BAD_DECISIONS'
  | 'MOVE_FAILED'
  | 'CACHE_UNUSABLE'
  | 'BAD_HASH'
  | 'REDIS_UNUSABLE';

/** Every failure that is not a caller's misuse. The message gives the cause; `path` names the file. */
export class VidtwinError extends Error {
  override readonly name = 'VidtwinError';
  readonly code: ErrorCode;
  readonly path: string | undefined;
  /** The cause in words, without the path. */
  readonly reason: string;

  constructor(code: ErrorCode, reason: string, { path, cause }: { path?: string; cause?: unknown } = {}) {
    super(path === undefined ? reason : `${path}: ${reason}`, { cause });
    this.code = code;
    this.path = path;
    this.reason = reason;
  }
}

/** The one home of the words for the system's error codes, for reading and for writing. */
const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a file is where a folder should be',
  EISDIR: 'a folder is where a file should be',
  EEXIST: 'another file is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EBUSY: 'another program is using the file',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the path is too long',
  EIO: 'the disk reported an I/O error',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for the file system',
  EROFS: 'the file system is read-only',
  EMFILE: 'too many files are open',
  ENFILE: 'too many files are open',
};

/** Words an error from `node:fs` about `path`. A `VidtwinError` passes through. */
export function fileError(cause: unknown, path: string): VidtwinError {
  if (cause instanceof VidtwinError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const isMissing = code === 'ENOENT' || code === 'ENOTDIR';
  return new VidtwinError(isMissing ? 'NOT_FOUND' : 'UNREADABLE', SYSTEM_REASONS[code] ?? message, { path, cause });
}

export function throwIfCancelled(signal: AbortSignal | undefined, path?: string): void {
  if (signal?.aborted) throw new VidtwinError('CANCELLED', 'cancelled', { path, cause: signal.reason });
}

/** For `catch`: these failures give `undefined`, and any other is thrown on. */
export function ignoring(...codes: ErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof VidtwinError && codes.includes(error.code))) throw error;
  };
}
