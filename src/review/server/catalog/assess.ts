import type { Addition, AdditionKind } from '../../../match/types.js';
import type { ReportFile } from '../../../report/report.js';
import { isChosenByRule } from '../../../cleanup/keeper.js';
import type { Assessment } from '../../api/index.js';
import type { Group, Member } from './group.js';

/**
 * Forecasts what a clean-up would say of a spare copy, from what is known without reading any file. It only sorts the
 * work and informs the user: the plan decides.
 */
export function assess(member: Member, group: Group): Assessment {
  const { keeper } = group;
  const isTwin = member.listed.contentId === keeper.listed.contentId;
  const finding = member.finding?.keeper === keeper ? member.finding : undefined;
  const reported = isTwin ? [] : reportedAdditions(member.listed, group);
  const { additions, obstacles, isVerified } = finding ?? forecast(member, group, reported);
  const isHeld = obstacles.length > 0 || additions.some(({ kind }) => !acceptedFor(member, group).includes(kind));
  const standing = isHeld ? 'look' : isTwin ? 'identical' : (finding ?? reported) ? 'safe' : 'unchecked';
  return { standing, additions, obstacles, isVerified };
}

/** As with `clean --keep`, a rule that prefers the kept copy gives up a better picture, and nothing else. */
export function acceptedFor({ listed }: Member, { chosenBy, keeper, rules, reference }: Group): AdditionKind[] {
  const isRuled =
    rules.length > 0 &&
    chosenBy !== 'user' &&
    reference === undefined &&
    isChosenByRule(keeper.listed, listed, rules, {});
  return isRuled ? ['picture'] : [];
}

function forecast(member: Member, group: Group, reported: Addition[] | undefined): Omit<Assessment, 'standing'> {
  const { keeper, members } = group;
  const around = member.around?.keeper === keeper ? member.around : undefined;
  const own = reported ?? evidentAdditions(member.listed, keeper.listed);
  const obstacle = obstacleTo(member, group);
  return {
    additions: around ? [...own.filter(({ kind }) => kind !== 'sidecars'), ...around.additions] : own,
    obstacles: obstacle === undefined ? (around?.obstacles ?? []) : [obstacle],
    isVerified: keeper === members[0] && member.listed.verified === true,
  };
}

/** A report says what each copy adds to the first, which holds too while the first's twin is kept. */
function reportedAdditions({ adds, additions }: ReportFile, { keeper, members }: Group): Addition[] | undefined {
  if (keeper.listed.contentId !== members[0].listed.contentId) return undefined;
  return additions ?? adds?.map((kind) => ({ kind, reason: `it has ${kind} that the kept copy lacks` }));
}

/** What shows without a close look. Only a plan can say that there is no more. */
function evidentAdditions(copy: ReportFile, keeper: ReportFile): Addition[] {
  const hasFootage = (copy.extraSeconds ?? 0) > (keeper.extraSeconds ?? 0);
  const found: (Addition | false)[] = [
    (hasFootage || (keeper.missingSeconds ?? 0) > (copy.missingSeconds ?? 0)) && {
      kind: 'footage',
      reason: 'it has footage that the kept copy lacks',
    },
    copy.audioTracks > keeper.audioTracks && { kind: 'sound', reason: 'it has more sound tracks than the kept copy' },
    copy.subtitleTracks > keeper.subtitleTracks && {
      kind: 'subtitles',
      reason: 'it has more subtitle tracks than the kept copy',
    },
  ];
  return found.filter((addition) => addition !== false);
}

function obstacleTo({ file, listed }: Member, { keeper }: Group): string | undefined {
  if (listed.offline) return 'it is offline';
  if (keeper.listed.offline) return 'the kept copy is offline';
  if (keeper.listed.damaged) return 'the kept copy is damaged';
  if (listed.linked) return 'a symbolic link points to it';
  if (listed.hardLinked) return 'it has other hard links, so moving it frees no space';
  if (file.isPartOrHost) return 'it is a part of another video, or holds one';
  if (file.groups.length > 1 && file.groups.some((other) => other.keeper.file === file))
    return 'it is the copy that another group keeps';
  return file.folder.managedPlace && `it lies in ${file.folder.managedPlace}`;
}
