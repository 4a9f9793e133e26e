/** The decisions that move nothing. */
import { isAbsolute } from 'node:path';
import { printable } from '../../../util/terminal.js';
import { formatCount } from '../../../util/units.js';
import { identityAt } from '../../../files/disk.js';
import { absolutePath, isWithin } from '../../../files/paths.js';
import { addDecision, loadKeepApart, removeDecision } from '../../../store/decisions/store.js';
import type { KeeperRule } from '../../api/index.js';
import { fold } from '../catalog/filter.js';
import type { Group, Member } from '../catalog/group.js';
import type { SavedWork } from '../choice-store.js';
import { describeFiles, noteOf } from '../notes.js';
import type { Review } from '../review.js';
import type { Result } from '../tasks.js';

const describe = (members: Member[]): string => describeFiles(members.map(({ file }) => file.path));
const decisionsOf = ({ options }: Review): { file?: string } => ({ file: options.decisions || undefined });

export function keep(review: Review, group: Group, member: Member): Result {
  const reason = group.objectionToKeeping(member);
  if (reason) return { refusals: [noteOf({ path: member.file.path, reason })] };
  const earlier = group.members.filter(({ choice }) => choice === 'keep');
  choose(review, group, earlier, undefined);
  return { ...choose(review, group, [member], 'keep'), message: `Keeping ${describe([member])}.` };
}

export function keepToo(review: Review, group: Group, members: Member[]): Result {
  const takeBack = (): Result => ({ ...forget(review, group, members), group: group.id });
  review.history.addMark({ title: `Unmark ${describe(members)}`, members, takeBack });
  return { ...choose(review, group, members, 'keepToo'), message: `Keeping ${describe(members)} too.` };
}

/** Parts a copy from the whole group. Parted from the keeper alone, it would pair with another copy next time. */
export async function ignore(review: Review, group: Group, member: Member): Promise<Result> {
  const isTwin = ({ listed }: Member): boolean => listed.contentId === member.listed.contentId;
  // Decisions go by content, so for the keeper's twin any other would part the keeper from its copies too.
  const others = isTwin(group.keeper)
    ? [group.keeper]
    : group.members.filter((other) => !isTwin(other) && !other.isIgnored);
  const apartFrom: Member[] = [];
  for (const other of new Map(others.map((other) => [other.listed.contentId, other])).values()) {
    if (await addDecision(member.listed, other.listed, decisionsOf(review))) apartFrom.push(other);
  }
  const members = group.members.filter((other) => group.stateOf(other) === 'spare' && isTwin(other));
  for (const twin of members) twin.isIgnored = true;
  group.changed();
  const takeBack = (): Promise<Result> => rejoin(review, group, members, apartFrom);
  review.history.addMark({ title: `Unmark ${describe(members)}`, members, takeBack });
  return { message: `Marked ${describe(members)} as not a duplicate. Later scans will remember.` };
}

/** Takes back "not a duplicate" or "keep too", even if it was decided before this review began. */
export async function unmark(review: Review, group: Group, member: Member): Promise<Result> {
  if (!member.isIgnored) {
    review.history.dropMarkOf(member);
    return forget(review, group, [member]);
  }
  const twins = group.members.filter(
    ({ listed, isIgnored }) => isIgnored && listed.contentId === member.listed.contentId,
  );
  const others = group.members.filter(({ isIgnored }) => !isIgnored);
  const [mark] = twins.map((twin) => review.history.dropMarkOf(twin));
  return mark ? mark.takeBack() : rejoin(review, group, twins, others);
}

export async function setRules(review: Review, typed: KeeperRule[]): Promise<Result> {
  const { catalog, lists, store } = review;
  const rules: KeeperRule[] = [];
  for (const rule of typed) {
    // The page knows a folder as it is shown, which is not always as the disk spells it.
    const folder = typeof rule === 'string' ? undefined : spelling(rule.folder, lists.folders());
    const reason = folder !== undefined && (await faultOf(folder, review));
    if (reason) return { refusals: [{ name: printable(folder), text: reason }] };
    rules.push(folder === undefined ? rule : { folder });
  }
  const before = catalog.groups.map(({ keeper }) => keeper);
  catalog.rules = rules;
  store.saveRules(rules);
  const changed = catalog.groups.filter(({ keeper }, i) => keeper !== before[i]).length;
  return { ...troubleOf(review), message: `The rules changed the kept copy in ${formatCount(changed, 'group')}.` };
}

/** Brings back what was chosen earlier, for the files that still have the content that they had then. */
export async function restoreChoices(review: Review, { choices, rules }: SavedWork): Promise<void> {
  const { catalog, options } = review;
  catalog.rules = rules;
  for (const { path, contentId, choice } of choices) {
    for (const group of catalog.find(path)?.groups ?? []) {
      const member = group.members.find(({ listed }) => listed.path === path && listed.contentId === contentId);
      if (!member || (choice === 'keep' && group.objectionToKeeping(member))) continue;
      if (choice === 'keep') for (const other of group.members) if (other.choice === 'keep') other.choice = undefined;
      member.choice = choice;
      group.changed();
    }
  }
  // A saved report may be older than a decision.
  const keepApart = options.decisions === false ? undefined : await loadKeepApart(decisionsOf(review));
  for (const group of keepApart ? catalog.groups : []) {
    const { keeper, members } = group;
    const apart = members.filter((member) => member !== keeper && keepApart!(member.listed, keeper.listed));
    for (const member of apart) member.isIgnored = true;
    if (apart.length > 0) group.changed();
  }
}

function choose(review: Review, group: Group, members: Member[], choice: Member['choice']): Result {
  for (const member of members) member.choice = choice;
  group.changed();
  review.store.saveChoices(members.map(({ listed: { path, contentId } }) => ({ path, contentId, choice })));
  return troubleOf(review);
}

function forget(review: Review, group: Group, members: Member[]): Result {
  const marked = members.filter(({ choice }) => choice === 'keepToo');
  return { ...choose(review, group, marked, undefined), message: `Unmarked ${describe(members)}.` };
}

async function rejoin(review: Review, group: Group, members: Member[], others: Member[]): Promise<Result> {
  for (const other of others) await removeDecision(members[0].listed, other.listed, decisionsOf(review));
  for (const member of members) member.isIgnored = false;
  group.changed();
  return { message: `Unmarked ${describe(members)}.`, group: group.id };
}

function troubleOf({ store: { problem } }: Review): Result {
  return problem === undefined ? {} : { refusals: [{ name: 'Not saved', text: printable(problem) }] };
}

function spelling(typed: string, known: string[]): string {
  const wanted = isAbsolute(typed) ? absolutePath(typed) : typed;
  if (known.includes(wanted)) return wanted;
  return known.find((folder) => fold(printable(folder)) === fold(wanted)) ?? wanted;
}

async function faultOf(folder: string, { catalog }: Review): Promise<string | undefined> {
  const isEarlier = catalog.rules.some((rule) => typeof rule !== 'string' && rule.folder === folder);
  if (!isAbsolute(folder)) return "give the folder's whole path";
  if (!(await identityAt(folder))) return 'there is no such folder';
  return isEarlier || catalog.files.some(({ path }) => isWithin(path, folder)) ? undefined : 'it holds no duplicate';
}
