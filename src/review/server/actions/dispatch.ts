import { formatCount } from '../../../util/units.js';
import type { Action, CopyState, Filter, Task } from '../../api/index.js';
import type { Group, Member } from '../catalog/group.js';
import { movableIn } from '../catalog/selection.js';
import { found, HttpError } from '../http-error.js';
import { describeFiles } from '../notes.js';
import type { Review } from '../review.js';
import type { Result, TaskContext } from '../tasks.js';
import { ignore, keep, keepToo, setRules, unmark } from './choices.js';
import { checkCopies, moveCopies, moveUnlessWarned } from './moves.js';
import { purge, putBack } from './put-back.js';

type GroupAction = Extract<Action, { group: number }>;

/** An action that waits its turn. What it needs of the groups' states is checked when that comes. */
export interface Job extends Omit<Task, 'id'> {
  work: (context: TaskContext) => Result | Promise<Result>;
}

const CHANGED = 'This has changed in another window. Look again.';

/** What the user does on the page, done by the code behind `clean`, `undo`, `quarantine` and `ignore`. */
export function jobFor(action: Action, review: Review, revision: number): Job {
  // What is done in bulk must be what was shown.
  if ('revision' in action && action.revision !== revision) throw new HttpError(409, CHANGED);
  if ('group' in action) return groupJob(action, review);
  switch (action.action) {
    case 'moveSafe':
      return bulkJob(action.filter, review);
    case 'setRules':
      return { title: 'Apply the keeper rules', work: () => setRules(review, action.rules) };
    case 'putBack': {
      const { quarantine } = review;
      const paths = action.files?.map((id) => quarantine.pathOf(id)) ?? [...quarantine.held.keys()];
      return { title: putBackTitle(review, paths), work: (context) => putBack(review, paths, context) };
    }
    case 'purge': {
      const { purgeable } = review;
      if (purgeable?.revision !== revision) throw new HttpError(409, CHANGED);
      return { title: 'Purge the quarantine', work: (context) => purge(review, purgeable.paths, context) };
    }
    default:
      return { title: undoTitle(review) ?? 'Undo', work: (context) => undo(review, context) };
  }
}

export function undoTitle(review: Review): string | undefined {
  const { last } = review.history;
  return last && ('paths' in last ? putBackTitle(review, last.paths) : last.title);
}

function bulkJob(filter: Filter, review: Review): Job {
  const chosen = movableIn(review.lists.select(filter));
  const shown = new Set(chosen.flatMap(({ undecided }) => undecided.map(({ member }) => member)));
  const work = (context: TaskContext): Promise<Result> => {
    const candidates = chosen.flatMap(({ group }) => {
      const members = group.summary.undecided.map(({ member }) => member).filter((member) => shown.has(member));
      return members.length > 0 ? { group, members } : [];
    });
    return moveCopies(review, candidates, [], context);
  };
  return { title: `Move ${formatCount(shown.size, 'copy', 'copies')}`, work };
}

function groupJob(action: GroupAction, review: Review): Job {
  const group = review.catalog.group(action.group);
  const byId = new Map(group.members.map((member) => [member.file.id, member]));
  const ids = 'files' in action ? [...new Set(action.files)] : [action.file];
  const members = ids.map((id) => found(byId.get(id), 'copy in this group'));
  const work = (context: TaskContext): Result | Promise<Result> => {
    if (action.action === 'restore') return restore(review, group, members[0], context);
    if (members.some((member) => group.stateOf(member) !== 'spare')) throw new HttpError(409, CHANGED);
    if (action.action === 'quarantine') {
      return action.accept
        ? moveCopies(review, [{ group, members }], action.accept, context)
        : moveUnlessWarned(review, { group, members }, action.isConfirmed ?? false, context);
    }
    if (action.action === 'check') return checkCopies(review, { group, members }, context);
    if (action.action === 'keepToo') return keepToo(review, group, members);
    return (action.action === 'keep' ? keep : ignore)(review, group, members[0]);
  };
  const verbs = {
    quarantine: 'Move',
    check: 'Check',
    restore: 'Restore',
    keep: 'Keep',
    keepToo: 'Keep',
    ignore: 'Mark',
  };
  const title = `${verbs[action.action]} ${describeFiles(members.map(({ file }) => file.path))}`;
  return { title, group: group.id, work };
}

async function restore(review: Review, group: Group, member: Member, context: TaskContext): Promise<Result> {
  const [state, place]: [CopyState, string?] = [group.stateOf(member), member.file.moved?.quarantinePath];
  if (state === 'quarantined' && place) return { ...(await putBack(review, [place], context)), group: group.id };
  if (state === 'ignored' || (state === 'spare' && member.choice === 'keepToo')) return unmark(review, group, member);
  throw new HttpError(409, CHANGED);
}

async function undo(review: Review, context: TaskContext): Promise<Result> {
  const { last } = review.history;
  if (!last) return { message: 'There is nothing to undo.' };
  if ('paths' in last) return putBack(review, last.paths, context);
  review.history.drop(last);
  return last.takeBack();
}

function putBackTitle({ quarantine }: Review, paths: string[]): string {
  return `Put back ${describeFiles(paths.map((path) => quarantine.originOf(path)))}`;
}
