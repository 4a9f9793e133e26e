import { checkChoice, checkPath, wrongType } from '../util/arguments.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { VidtwinError } from '../util/errors.js';
import { identityAt } from '../files/disk.js';
import { absolutePath } from '../files/paths.js';
import { Surroundings } from '../files/places-around.js';
import { ADDITION_KINDS, type AdditionKind } from '../match/types.js';
import { cacheFileOf } from '../store/cache/connection.js';
import { loadKeepApart } from '../store/decisions/store.js';
import { checkCleanupReport } from '../report/read-report.js';
import type { CleanupReport } from '../report/schema.js';
import { checkScanOptions, type ScanOptions } from '../scan/options.js';
import { LINK_KINDS, type LinkKind } from '../quarantine/move-record.js';
import { checkQuarantineFolder } from '../quarantine/quarantine-folder.js';
import { examineGroups, type Copy } from './copies.js';
import { explicitRules, isChosenByRule, KEEP_RULES, rankKeepers, type KeepRule, type KeeperTests } from './keeper.js';
import { describeGroup, keepReasonOf, problemsOf, type PlanningGroup } from './outcome.js';
import { decideFates } from './rounds.js';
import { protectionOf, type RuleContext } from './safety-rules.js';
import { shareOutSidecars } from './sidecars.js';
import { Judge } from './trials.js';
import type { CleanupPlan } from './types.js';

export interface PlanOptions
  extends
    Pick<ScanOptions, 'cache' | 'decisions' | 'jobs' | 'ffmpeg' | 'ffprobe' | 'retryFailed' | 'hasher' | 'inspector'>,
    Pick<ScanOptions, 'signal' | 'onProgress' | 'onWarning'> {
  /** A new folder, an empty one, or an earlier quarantine. */
  quarantine: string;
  /** Default `best`, which is each group's first file. Of several rules, each settles the ties of the one before. */
  keep?: KeepRule | KeepRule[];
  /** Lets a file move although the kept copy lacks these kinds of thing. */
  accept?: AdditionKind[];
  /** Leave a link to the kept copy where each moved file was. */
  link?: LinkKind;
}

const KEEPER_TESTS: KeeperTests<Copy> = {
  isReference: ({ isReference }) => isReference,
  isExpiring: ({ expiringPlace }) => expiringPlace !== undefined,
  isBelow: ({ preferredFolders }, folder) => preferredFolders.includes(folder),
};

/**
 * Works out what a clean-up would move, and changes no video. It takes none of the report's matches on trust: a file
 * moves only if a copy that stays is found, from end to end, to have all that the file has.
 */
export async function planCleanup(report: CleanupReport, options: PlanOptions): Promise<CleanupPlan> {
  checkScanOptions(options);
  const quarantine = absolutePath(checkPath('quarantine', options.quarantine));
  const accept = checkAccept(options.accept ?? []);
  const link = options.link === undefined ? undefined : checkChoice('link', options.link, LINK_KINDS);
  const rules = await Promise.all([options.keep ?? []].flat().map(checkRule));
  const checked = await checkCleanupReport(report);
  await checkQuarantineFolder(quarantine);
  const { cache, decisions, signal } = options;
  const keepApart = decisions === false ? undefined : await loadKeepApart({ file: decisions });

  const { tolerance, durationTolerancePercent, skipSeconds, spanSeconds, cropdetect } = checked.settings;
  // A scan of one stretch says nothing of the rest, so whole files are hashed whatever the report's settings.
  const hashing = { ...hashOptionsOf(options), cropdetect };
  const tolerances = skipSeconds || spanSeconds ? undefined : { tolerance, durationTolerancePercent };
  const preferredFolders = rules.flatMap((rule) => (typeof rule === 'string' ? [] : rule.folder));
  const examined = await examineGroups(checked, { quarantine, preferredFolders }, hashing);
  const copies = examined.flat();
  const surroundings = new Surroundings(copies.map(({ path }) => path));
  const linkTargets = new Set(copies.flatMap(({ live }) => (live?.isSymbolicLink ? live.identity : [])));
  const context = { surroundings, keepApart, link, linkTargets };

  const groups = examined.flatMap((members, i) =>
    members.length > 0 ? beginGroup(members, rules, checked.groups[i].keepReason) : [],
  );
  await protect(groups, context, rules, signal);
  const acceptedFor = (copy: Copy, keeper: Copy): AdditionKind[] =>
    isChosenByRule(keeper, copy, rules, KEEPER_TESTS) ? [...accept, 'picture'] : accept;
  const judge = new Judge({
    ...context,
    acceptedFor,
    tolerances,
    options: hashing,
  });
  const kept = await Promise.all(groups.map(async ({ keeper }) => keeper.live?.identity ?? identityAt(keeper.path)));
  const fates = groups.map((group) => group.fates);
  await decideFates(
    fates,
    judge,
    kept.filter((identity) => identity !== undefined),
    signal,
  );

  const planned = groups.filter((group) => group.copies.length > 1).map(describeGroup);
  await shareOutSidecars(
    planned.flatMap(({ moves }) => moves),
    surroundings,
  );
  return { quarantine, ...(link && { link }), ...(cache !== false && { cache: cacheFileOf(cache) }), groups: planned };
}

/** Callers pass on the options of a scan, whose tolerances and hash settings must not reach the check. */
function hashOptionsOf(options: PlanOptions): ScanOptions {
  const { cache, jobs, ffmpeg, ffprobe, retryFailed, hasher, inspector, signal, onProgress, onWarning } = options;
  return { cache, jobs, ffmpeg, ffprobe, retryFailed, hasher, inspector, signal, onProgress, onWarning };
}

function checkAccept(accept: unknown): AdditionKind[] {
  if (!Array.isArray(accept)) throw wrongType('accept', 'an array', accept);
  return accept.map((kind, i) => checkChoice(`accept[${i}]`, kind, ADDITION_KINDS));
}

async function checkRule(keep: KeepRule): Promise<KeepRule> {
  if (typeof keep !== 'object' || keep === null) return checkChoice('keep', keep, KEEP_RULES);
  const folder = absolutePath(checkPath('keep.folder', keep.folder));
  if (await identityAt(folder)) return { folder };
  throw new VidtwinError('NOT_FOUND', 'the folder to keep does not exist', { path: folder });
}

function beginGroup(copies: Copy[], rules: KeepRule[], reportedReason: string | undefined): PlanningGroup {
  const ranked = rankKeepers(copies, rules, KEEPER_TESTS);
  const [keeper] = ranked;
  const problems = problemsOf(copies, keeper);
  const fates =
    problems.length > 0 ? [] : ranked.map((copy) => ({ copy, isStaying: copy === keeper, objections: new Map() }));
  return { copies, keeper, keepReason: keepReasonOf(keeper, copies, rules, reportedReason), problems, fates };
}

/** Decides the fates that depend on no keeper. */
async function protect(
  groups: PlanningGroup[],
  context: RuleContext,
  rules: KeepRule[],
  signal?: AbortSignal,
): Promise<void> {
  // People put a file first to keep it, so one that is passed over for its place is left where it is.
  const chosen = new Set(explicitRules(rules).length > 0 ? [] : groups.map(({ copies }) => copies[0]));
  await forEachConcurrently(
    groups.flatMap(({ fates }) => fates.slice(1)),
    { signal },
    async (fate) => {
      const { copy } = fate;
      const passedOver = chosen.has(copy) ? copy.expiringPlace : undefined;
      fate.protection =
        (await protectionOf(copy, context)) ?? (passedOver && `it comes first, but lies in ${passedOver}`);
      fate.isStaying = fate.protection !== undefined;
    },
  );
}
