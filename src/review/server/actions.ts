import { entryAt } from '../../files/disk.js';
import { applyCleanup, planCleanup, undoCleanup, type PlanOptions, type Remark } from '../../cleanup/index.js';
import { NOT_IN_QUARANTINE } from '../../quarantine/quarantine.js';
import { addDecision, removeDecision } from '../../store/decisions/store.js';
import { printable } from '../../util/terminal.js';
import { formatBytes, formatCount } from '../../util/units.js';
import type { Action, ActionResult, CopyState, Note, Ready } from '../api.js';
import { bytesIn, keeperOf, nameOf, type Catalog, type Group, type Member } from './catalog.js';
import { found, HttpError } from './http-error.js';

type Outcome = Partial<Pick<ActionResult, 'message' | 'refusals' | 'warnings'>>;

interface Step {
  group: Group;
  /** Those that have not been taken back yet. */
  members: Member[];
  /** The decisions that this step added, and no earlier one. */
  apartFrom?: Member[];
}

/** What the user does on the page, done by the code behind `clean`, `undo` and `ignore`, one action at a time. */
export class Actions {
  #history: Step[] = [];
  #running: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly catalog: Catalog,
    private readonly options: PlanOptions,
  ) {}

  perform(action: Action): Promise<ActionResult> {
    const result = this.#running.then(() => this.#perform(action));
    this.#running = result.catch(() => {});
    return result;
  }

  async finished(): Promise<void> {
    await this.#running;
  }

  status(): Ready {
    const { groups, hosts, report } = this.catalog;
    const total = (state: CopyState): number => groups.reduce((sum, { members }) => sum + bytesIn(members, state), 0);
    const last = this.#history.at(-1);
    return {
      phase: 'ready',
      ...{ files: report.stats.files, groups: groups.length, hosts: hosts.length, skipped: report.skipped.length },
      spareBytes: total('spare'),
      quarantinedBytes: total('quarantined'),
      quarantine: printable(this.options.quarantine),
      lastAction: last && `${last.apartFrom ? 'Unmark' : 'Put back'} ${describe(last.members)}`,
    };
  }

  async #perform(action: Action): Promise<ActionResult> {
    const last = this.#history.at(-1);
    const group = action.action === 'undo' ? last?.group : found(this.catalog.groups[action.group], 'group');
    const member = (id: number, ...states: CopyState[]): Member => {
      const match = found(
        group?.members.find(({ file }) => file.id === id),
        'copy in this group',
      );
      if (states.includes(match.state)) return match;
      throw new HttpError(409, 'This group has changed in another window. Reload the page.');
    };
    let outcome: Outcome;
    if (!group) outcome = { message: 'There is nothing to undo.' };
    else if (action.action === 'undo') outcome = await this.#takeBack(last!.members);
    else if (action.action === 'quarantine') {
      const members = [...new Set(action.files)].map((id) => member(id, 'spare'));
      outcome = await this.#quarantine(group, members, action.isConfirmed);
    } else if (action.action === 'keep') outcome = keep(group, member(action.file, 'spare'));
    else if (action.action === 'ignore') outcome = await this.#ignore(group, member(action.file, 'spare'));
    else outcome = await this.#takeBack([member(action.file, 'quarantined', 'ignored')]);
    return {
      refusals: [],
      warnings: [],
      ...outcome,
      group: group && this.catalog.groupView(group),
      status: this.status(),
    };
  }

  async #quarantine(group: Group, members: Member[], isConfirmed = false): Promise<Outcome> {
    const { report, groups } = this.catalog;
    const files = [keeperOf(group), ...members].map(({ listed }) => listed);
    // A file can be in several groups. Listed alone where it is kept, it is safe from this move.
    const paths = new Set(files.map(({ path }) => path));
    const keptElsewhere = groups.filter((other) => other !== group && paths.has(keeperOf(other).file.path));
    const chosen = [
      { reference: group.reference, files },
      ...keptElsewhere.map((other) => ({ files: [keeperOf(other).listed] })),
    ];
    const plan = await planCleanup({ ...report, groups: chosen }, this.options);
    const warnings = plan.groups[0].moves.flatMap(({ file, warnings }) =>
      warnings.map((reason) => noteOf({ path: file.path, reason })),
    );
    if (warnings.length > 0 && !isConfirmed) return { warnings };

    const [{ moves, stays, problems }] = (await applyCleanup(plan, this.options)).groups;
    const places = new Map(moves.map(({ file, quarantinePath }) => [file.path, quarantinePath]));
    const moved = members.filter(({ file }) => places.has(file.path));
    for (const member of moved) {
      member.state = 'quarantined';
      member.file.quarantinePath = places.get(member.file.path);
    }
    const refusals = [...problems, ...stays].map(noteOf);
    if (moved.length === 0) return { refusals };
    this.#history.push({ group, members: moved });
    return {
      refusals,
      message: `Moved ${describe(moved)} (${formatBytes(bytesIn(moved, 'quarantined'))}) to the quarantine.`,
    };
  }

  /** Parts a copy from the whole group. Parted from the keeper alone, it would pair with another copy next time. */
  async #ignore(group: Group, member: Member): Promise<Outcome> {
    const isTwin = ({ listed }: Member): boolean => listed.contentId === member.listed.contentId;
    const keeper = keeperOf(group);
    // Decisions go by content, so for the keeper's twin any other would part the keeper from its copies too.
    const others = isTwin(keeper)
      ? [keeper]
      : group.members.filter((other) => !isTwin(other) && other.state !== 'ignored');
    const apartFrom: Member[] = [];
    for (const other of new Map(others.map((other) => [other.listed.contentId, other])).values()) {
      if (await addDecision(member.listed, other.listed, this.#store())) apartFrom.push(other);
    }
    const members = group.members.filter((other) => other.state === 'spare' && isTwin(other));
    for (const twin of members) twin.state = 'ignored';
    this.#history.push({ group, members, apartFrom });
    return { message: `Marked ${describe(members)} as not a duplicate. Later scans will remember.` };
  }

  async #takeBack(members: Member[]): Promise<Outcome> {
    const step = this.#history.findLast((earlier) => earlier.members.includes(members[0]));
    const outcome = step?.apartFrom ? await this.#unmark(step, step.apartFrom) : await this.#putBack(members);
    // A file that could not be put back leaves the history too, or it would block every earlier step.
    if (step) step.members = step.apartFrom ? [] : step.members.filter((member) => !members.includes(member));
    this.#history = this.#history.filter((earlier) => earlier.members.length > 0);
    return outcome;
  }

  async #unmark({ members }: Step, apartFrom: Member[]): Promise<Outcome> {
    for (const other of apartFrom) await removeDecision(members[0].listed, other.listed, this.#store());
    for (const member of members) member.state = 'spare';
    return { message: `Unmarked ${describe(members)}.` };
  }

  async #putBack(members: Member[]): Promise<Outcome> {
    const only = members.map(({ file }) => file.quarantinePath!);
    const { files } = await undoCleanup(this.options.quarantine, { only, signal: this.options.signal });
    const outcomes = new Map(files.map((outcome) => [outcome.quarantinePath, outcome]));
    const [refusals, back]: [Note[], Member[]] = [[], []];
    for (const member of members) {
      const { path, quarantinePath } = member.file;
      const outcome = outcomes.get(quarantinePath!);
      // One that the journal no longer lists was put back by `vidtwin undo`, or deleted along with the journal.
      const reason = outcome ? outcome.problem : (await entryAt(path)) ? undefined : NOT_IN_QUARANTINE;
      if (reason) {
        refusals.push(noteOf({ path, reason }));
        continue;
      }
      member.state = 'spare';
      member.file.quarantinePath = undefined;
      back.push(member);
    }
    return { refusals, message: back.length > 0 ? `Put back ${describe(back)}.` : undefined };
  }

  #store(): { file?: string } {
    return { file: this.options.decisions || undefined };
  }
}

function keep(group: Group, member: Member): Outcome {
  const { listed } = member;
  const reason =
    (group.reference !== undefined && 'the reference is always the copy to keep') ||
    (listed.offline && 'an offline copy cannot be the one to keep') ||
    (listed.damaged && 'a damaged copy cannot be the one to keep');
  if (reason) return { refusals: [noteOf({ path: listed.path, reason })] };
  keeperOf(group).state = 'spare';
  member.state = 'keep';
  return { message: `Keeping ${describe([member])}.` };
}

function describe(members: Member[]): string {
  return members.length === 1 ? nameOf(members[0].file.path) : formatCount(members.length, 'copy', 'copies');
}

function noteOf({ path, reason }: Remark): Note {
  return { name: nameOf(path), text: printable(reason) };
}
