import { checkChoice, checkPath } from '../util/arguments.js';
import { loadKeepApart } from '../store/decisions/store.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { absolutePath } from '../files/paths.js';
import { checkScanOptions, type ScanOptions } from '../scan/options.js';
import { examineGroups, type Copy } from './copies.js';
import { identityAt } from '../files/disk.js';
import { SAME_FILE, snapshotOf, type FileSnapshot } from '../quarantine/snapshot.js';
import { chooseKeeper, KEEP_RULES, type KeepRule } from './keeper.js';
import { checkQuarantineFolder } from '../quarantine/quarantine-folder.js';
import { checkReport, type CleanupReport } from '../report/schema.js';
import { objectionToMoving, type RuleContext } from './safety-rules.js';
import { warningFinder, type WarningFinder } from './warnings.js';

export interface PlanOptions
  extends
    Pick<ScanOptions, 'cache' | 'decisions' | 'jobs' | 'ffmpeg' | 'ffprobe' | 'retryFailed'>,
    Pick<ScanOptions, 'signal' | 'onProgress' | 'onWarning'> {
  /** A new folder, an empty one, or an earlier quarantine. */
  quarantine: string;
  /** Default `best`, which is each group's first file. */
  keep?: KeepRule;
}

export interface Move {
  file: FileSnapshot;
  keeper: FileSnapshot;
  /** What the file has that its keeper lacks, and any doubt about their match. */
  warnings: string[];
  /** Where it now is. Present once it has moved. */
  quarantinePath?: string;
}

export interface Remark {
  path: string;
  reason: string;
}

export interface CleanupGroup {
  keeper: string;
  moves: Move[];
  /** Copies that a safety rule holds back. */
  stays: Remark[];
  /** What is not as the report says, or failed. */
  problems: Remark[];
}

/** Plain data: the dry run prints it, and `applyCleanup` carries it out. */
export interface CleanupPlan {
  quarantine: string;
  groups: CleanupGroup[];
}

/** Works out what a clean-up would move, and changes no video. It takes none of the report's matches on trust. */
export async function planCleanup(report: CleanupReport, options: PlanOptions): Promise<CleanupPlan> {
  checkScanOptions(options);
  const quarantine = absolutePath(checkPath('quarantine', options.quarantine));
  const rule = await checkRule(options.keep ?? 'best');
  const checked = checkReport(report);
  await checkQuarantineFolder(quarantine);
  const { decisions, signal } = options;
  const keepApart = decisions === false ? undefined : await loadKeepApart({ file: decisions });

  const preferredFolder = typeof rule === 'string' ? undefined : rule.folder;
  const examined = await examineGroups(checked, { quarantine, preferredFolder }, options);
  const groups = examined.filter((copies) => copies.length > 0);
  const keepers = groups.map((copies) => chooseKeeper(copies, rule));
  const keeperIdentities = new Set<string>();
  for (const { live, path } of keepers) keeperIdentities.add(live?.identity ?? (await identityAt(path)) ?? '');
  const context = { settings: checked.settings, keepApart, keeperIdentities, movedIdentities: new Set<string>() };
  const findWarnings = warningFinder(checked.settings, rule);

  const planned: CleanupGroup[] = [];
  for (const [i, copies] of groups.entries()) {
    throwIfCancelled(signal);
    if (copies.length > 1) planned.push(await planGroup(copies, keepers[i], context, findWarnings));
  }
  return { quarantine, groups: planned };
}

async function checkRule(keep: KeepRule): Promise<KeepRule> {
  if (typeof keep !== 'object') return checkChoice('keep', keep, KEEP_RULES);
  const folder = absolutePath(checkPath('keep.folder', keep.folder));
  if (await identityAt(folder)) return { folder };
  throw new VidtwinError('NOT_FOUND', 'the folder to keep does not exist', { path: folder });
}

async function planGroup(
  copies: Copy[],
  keeper: Copy,
  context: RuleContext,
  findWarnings: WarningFinder,
): Promise<CleanupGroup> {
  const group: CleanupGroup = { keeper: keeper.path, moves: [], stays: [], problems: problemsOf(copies, keeper) };
  if (group.problems.length > 0) return group;
  const paths = new Set(copies.map(({ path }) => path));
  for (const copy of copies) {
    if (copy === keeper) continue;
    const objection = objectionToMoving(copy, keeper, keeper === copies[0] || copy === copies[0], context);
    if (objection) {
      group[objection.isProblem ? 'problems' : 'stays'].push({ path: copy.path, reason: objection.reason });
      continue;
    }
    context.movedIdentities.add(copy.live!.identity);
    const warnings = await findWarnings(copy, keeper, paths);
    group.moves.push({ file: snapshotOf(copy.live!), keeper: snapshotOf(keeper.live!), warnings });
  }
  return group;
}

/** Any of these leaves the whole group alone. */
function problemsOf(copies: Copy[], keeper: Copy): Remark[] {
  return copies.flatMap((copy) => {
    const isKeeperAgain = copy !== keeper && copy.live && copy.live.identity === keeper.live?.identity;
    const isLostKeeper = copy === keeper && copy.isQuarantined;
    const reason = isKeeperAgain ? SAME_FILE : isLostKeeper ? 'it is already in the quarantine' : copy.problem;
    return reason ? [{ path: copy.path, reason }] : [];
  });
}
