import { VidtwinError } from '../util/errors.js';
import type { Addition, AdditionKind } from '../match/types.js';
import type { HashFilesOptions } from '../scan/options.js';
import type { Inspection } from '../verify/inspector.js';
import { haveSameBytes as compareBytes } from '../verify/read/packets.js';
import type { FileSnapshot } from './snapshot.js';

/** The one rule by which files are moved and purged: the kept copy has all that the file has. */

/** Why a kept copy does not replace a file. */
export interface Shortfall {
  reason: string;
  /** Present when accepting these kinds is all that it would take. */
  kinds?: AdditionKind[];
}

export type RecheckOptions = Pick<HashFilesOptions, 'ffmpeg' | 'ffprobe' | 'signal' | 'onProgress' | 'inspector'>;

export const MAY_BE_CORRUPT = 'it is the same as the kept copy but for some bytes, so one of them may be corrupt';

/** What the file adds to its kept copy, or else why it is no copy of it. The kept copy is side `a`. */
export function additionsIn(result: Inspection | VidtwinError): Addition[] | Shortfall {
  if (result instanceof VidtwinError) return { reason: `it cannot be compared with the kept copy: ${result.message}` };
  if (!('match' in result)) {
    const finding = result.verdict === 'different' ? 'it does not match' : 'too little was seen to compare it with';
    return { reason: `${finding} the kept copy: ${result.reason}` };
  }
  const additions = result.b.additions.map(({ kind, reason }) => ({ kind, reason: ofKeptCopy(reason) }));
  if (result.verdict === 'copy') {
    return result.verified ? additions : { reason: 'it and the kept copy were not compared from end to end' };
  }
  const reasons = additions.map(({ reason }) => reason).join('; ');
  return { reason: `it is another version, such as a dub or another cut${reasons && `: ${reasons}`}` };
}

export function shortfallOf(found: Addition[] | Shortfall, accepted: readonly AdditionKind[]): Shortfall | undefined {
  if (!Array.isArray(found)) return found;
  const lost = found.filter(({ kind }) => !accepted.includes(kind));
  if (lost.length === 0) return undefined;
  return { reason: lost.map(({ reason }) => reason).join('; '), kinds: [...new Set(lost.map(({ kind }) => kind))] };
}

/** Reads both files again, past any cache, when one may have been written to since they were compared. */
export async function recheck(
  [keeper, file]: [FileSnapshot, FileSnapshot],
  accepted: readonly AdditionKind[],
  { ffmpeg, ffprobe, signal, onProgress, inspector }: RecheckOptions,
): Promise<Shortfall | undefined> {
  if (file.contentId === keeper.contentId && (await haveSameBytes(file.path, keeper.path, signal))) return undefined;
  const { verifyFiles } = await import('../scan/verify-files.js');
  const options = { ffmpeg, ffprobe, signal, onProgress, inspector, cache: false as const };
  const result = await verifyFiles(keeper.path, file.path, options).catch((error: unknown) => {
    if (error instanceof VidtwinError && error.code !== 'CANCELLED') return error;
    throw error;
  });
  return shortfallOf(additionsIn(result), accepted);
}

export function haveSameBytes(a: string, b: string, signal?: AbortSignal): Promise<boolean> {
  return compareBytes(a, b, signal, () => {});
}

function ofKeptCopy(reason: string): string {
  return reason.replaceAll('the other copy', 'the kept copy');
}
