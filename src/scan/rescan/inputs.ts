import { createHash } from 'node:crypto';
import type { WalkedFile, WalkResult } from '../../files/walk.js';
import { CURRENT_METHOD } from '../../fingerprint/methods.js';
import { kernelStatus } from '../../kernel/load.js';
import { toolsIdentity } from '../../media/ffmpeg/tools.js';
import { JUDGE_VERSION } from '../../search/snapshot.js';
import type { Decision } from '../../store/decisions/store.js';
import { INSPECTION_VERSION } from '../../verify/inspector.js';
import type { Roots } from '../matches.js';
import { scanSettings, type ScanOptions } from '../options.js';

/** All that a report depends on, outside the cache. */
export interface Inputs {
  /** A digest of what decides how any two videos are reported. */
  topic: string;
  /** For each file that was found, its name, state and role. */
  stamps: string[];
  /** Of everything. */
  digest: string;
}

/** Raise this when the same hashes and looks would give another report, or when an inventory's form changes. */
const RESCAN_VERSION = 1;

/** None for a scan that must be made afresh: whether a cached file is offline can change while no scanned file does. */
export function inputsOf(
  { paths, refs, listed }: Roots,
  found: WalkResult,
  decisions: Decision[],
  options: ScanOptions,
): Inputs | undefined {
  const { tolerance, durationTolerancePercent, verify, minBytes, minDurationSeconds, unique } = options;
  if (options.offline || options.retryFailed || options.cache === false) return undefined;
  const topic = digestOf([
    JSON.stringify([
      [RESCAN_VERSION, CURRENT_METHOD, JUDGE_VERSION, INSPECTION_VERSION],
      [scanSettings(options), tolerance, durationTolerancePercent, verify, minBytes, minDurationSeconds, unique],
      [paths, refs, decisions],
    ]),
  ]);
  const problems = found.problems.map(({ code, message }) => code + message).sort();
  const stamps = found.files.map(stampOf);
  const others = JSON.stringify([topic, kernelStatus().name, toolsIdentity(options), listed, problems]);
  return { topic, stamps, digest: digestOf([others, ...stamps]) };
}

function stampOf({ path, state, isReference, isNamed, isLinkTarget }: WalkedFile): string {
  const { device, inode, bytes, modifiedNs, changedNs } = state;
  return [path, device, inode, bytes, modifiedNs, changedNs, 4 * +isReference + 2 * +isNamed + +isLinkTarget].join(
    '\0',
  );
}

function digestOf(texts: string[]): string {
  const digest = createHash('sha256');
  // Each update has a cost of its own. UTF-16 keeps the stray bytes of a name apart.
  for (let first = 0; first < texts.length; first += 256)
    digest.update(`${texts.slice(first, first + 256).join('\0')}\0`, 'utf16le');
  return digest.digest('hex');
}
