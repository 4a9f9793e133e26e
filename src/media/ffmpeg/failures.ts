import { VidtwinError, type ErrorCode } from '../../util/errors.js';
import { MAX_PIXELS, MAX_STREAMS } from '../limits.js';

const CAUSES: [pattern: RegExp, code: ErrorCode, reason: string][] = [
  [
    /Input\/output error|Stale file handle|Host is down|timed out|not connected/i,
    'UNREADABLE',
    'the disk or share reported an I/O error',
  ],
  [/: Permission denied/, 'UNREADABLE', 'permission denied'],
  [/: No such file or directory/, 'NOT_FOUND', 'no such file or folder'],
  [/exceeds max_streams/, 'LIMIT_EXCEEDED', `it has more than the limit of ${MAX_STREAMS} streams`],
  [
    /exceeds specified max pixel|Picture size [1-9]\d{4,}x\d{4,} is invalid/,
    'LIMIT_EXCEEDED',
    `its picture is above the limit of ${MAX_PIXELS / 1e6} million pixels`,
  ],
  [
    /Cannot allocate memory|Resource temporarily unavailable|Too many open files/,
    'CRASHED',
    'ffmpeg ran out of memory or another resource',
  ],
  [
    /Decoder \(codec .*\) not found|no decoder found|Unknown decoder|doesn't support hardware accelerated|Function not implemented/i,
    'NO_DECODER',
    'this ffmpeg has no decoder for it; try a newer or fuller build with --ffmpeg',
  ],
  [
    /Unrecognized option|Option (\S+ )?not found|No such filter|Filter not found|No option name near|Error parsing (a filter|filterchain)|not a suitable output format|output format \S+ is not known|Unknown encoder|Encoder not found/,
    'NO_DECODER',
    'this ffmpeg lacks a feature that vidtwin needs; try another build with --ffmpeg',
  ],
  [
    /moov atom not found/,
    'NOT_VIDEO',
    'the MP4 index (moov atom) is missing, so the recording or download did not finish',
  ],
  [/Format not on whitelist/, 'NOT_VIDEO', 'an image, a playlist or another format that holds no video of its own'],
];

/** ffmpeg's exit code after a signal. Shells use those from 126 to 165 for a program that died or could not start. */
const wasKilled = (exitCode: number): boolean => exitCode === 255 || (exitCode >= 126 && exitCode <= 165);

/** What decoders say when frames are left out on purpose. The pictures that they do give are sound. */
const AFTER_A_JUMP =
  /mmco: unref|short term buffer|co located POCs|reference frames .* exceeds|reference picture missing|Missing reference picture|Could not find ref with POC|non-existing PPS|decode_slice_header error|no frame!|Invalid frame dimensions 0x0|Last message repeated/;

/** Whether ffmpeg said anything that suggests garbled pictures. The first line of a long tail may be cut short. */
export function hasComplaints(stderrTail: string): boolean {
  return stderrTail
    .split('\n')
    .some((line, i) => line !== '' && (i > 0 || line.startsWith('[')) && !AFTER_A_JUMP.test(line));
}

/** The cause of a failed run, when it is one that ffmpeg words in a known way. */
export function knownFailure(stderr: string, url: string, path: string): VidtwinError | undefined {
  // A file's name could hold any of these words.
  const said = stderr.replaceAll(url, '');
  const [, code, reason] = CAUSES.find(([pattern]) => pattern.test(said)) ?? [];
  return code && new VidtwinError(code, reason!, { path, cause: new Error(stderr.trim()) });
}

/** Words a failed run. `fallback` is the code and the opening words when the cause is none of the known ones. */
export function runFailure(
  { exitCode, stderrTail }: { exitCode: number; stderrTail: string },
  { url, path }: { url: string; path: string },
  [code, opening]: [ErrorCode, string],
): VidtwinError {
  const lines = stderrTail.replaceAll(`${url}: `, '').trim().split('\n');
  const lastLine = lines
    .at(-1)!
    .replace(/\[\S+ @ \w+\] /g, '')
    .trim()
    .slice(0, 200);
  const known = knownFailure(stderrTail, url, path);
  if (known) return known;
  // Without a word about the file, the fault may well be ffmpeg's, and must not be remembered as the file's.
  if (wasKilled(exitCode) || (exitCode !== 0 && lastLine === '')) {
    return new VidtwinError('CRASHED', `ffmpeg crashed (exit code ${exitCode})`, { path });
  }
  return new VidtwinError(code, lastLine ? `${opening} (${lastLine})` : opening, {
    path,
    cause: new Error(stderrTail),
  });
}
