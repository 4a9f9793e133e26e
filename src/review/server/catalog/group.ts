import { isExpiringPlace } from '../../../files/places.js';
import type { VideoFacts } from '../../../fingerprint/video-hash.js';
import type { ReportFile, ReportGroup } from '../../../report/report.js';
import { chooseKeeper } from '../../../cleanup/keeper.js';
import { STANDINGS, type Assessment, type CopyState, type KeeperRule, type Standing } from '../../api/index.js';
import { assess } from './assess.js';

export type Facts = VideoFacts & Partial<Pick<ReportFile, 'offline' | 'undecodable' | 'modifiedMs' | 'details'>>;

/** Shared by the files in it, so that what its name says is worked out once. */
export interface KnownFolder {
  path: string;
  isExpiring: boolean;
  /** The kind of place, in words, if other software counts on finding its files there. */
  managedPlace: string | undefined;
}

/** A file of the scan. The page can name a file only by its id. */
export interface KnownFile {
  id: number;
  path: string;
  folder: KnownFolder;
  /** A report has none for a file that is only in an overlap, so those are fetched when first shown. */
  facts?: Facts;
  /** With references, a file can be in several. */
  groups: Group[];
  isPartOrHost?: boolean;
  /** It went to the quarantine. Without a path, it has since been deleted. */
  moved?: { quarantinePath?: string };
}

export interface Member {
  file: KnownFile;
  listed: ReportFile;
  choice?: 'keep' | 'keepToo';
  isIgnored?: boolean;
  /** What the last clean-up plan said of it, beside that keeper. */
  finding?: Omit<Assessment, 'standing'> & { keeper: Member };
  /** What lay around it on the disk when it was first shown beside that keeper. */
  around?: Pick<Assessment, 'additions' | 'obstacles'> & { keeper: Member };
}

/** A spare copy that waits for a decision. */
export interface Undecided {
  member: Member;
  assessment: Assessment;
}

/** All that follows from the user's choices and the moves so far. */
export interface Summary {
  undecided: Undecided[];
  standing?: Standing;
  /** The kinds of thing that those copies add. */
  additions: string[];
}

/** Copies of one video. What can be worked out from its members is kept until `changed` is called. */
export class Group {
  readonly members: Member[];
  readonly reference: string | undefined;
  readonly keepReason: string | undefined;
  #rules: KeeperRule[] = [];
  #keeper: { member: Member; by: 'scan' | 'rules' | 'user' } | undefined;
  #summary: Summary | undefined;

  constructor(
    readonly id: number,
    { reference, keepReason, files }: ReportGroup,
    known: KnownFile[],
  ) {
    [this.reference, this.keepReason] = [reference, keepReason];
    this.members = files.map((listed, i) => ({ file: known[i], listed }));
    // A first push would reserve room for 17, in each of 100,000 files.
    for (const file of known) {
      if (file.groups.length === 0) file.groups = [this];
      else file.groups.push(this);
    }
  }

  get rules(): KeeperRule[] {
    return this.#rules;
  }

  set rules(rules: KeeperRule[]) {
    this.#rules = rules;
    this.#keeper = this.#summary = undefined;
  }

  get keeper(): Member {
    return (this.#keeper ??= this.#elect()).member;
  }

  get chosenBy(): 'scan' | 'rules' | 'user' {
    return (this.#keeper ??= this.#elect()).by;
  }

  get summary(): Summary {
    return (this.#summary ??= this.#summarise());
  }

  stateOf(member: Member): CopyState {
    if (member === this.keeper) return 'keep';
    return member.file.moved ? 'quarantined' : member.isIgnored ? 'ignored' : 'spare';
  }

  /** Also tells the groups that share a file with this one. */
  changed(): void {
    for (const { file } of this.members) for (const group of file.groups) group.#keeper = group.#summary = undefined;
  }

  /** Why a copy cannot be the one to keep, if there is a reason. */
  objectionToKeeping({ listed }: Member): string | undefined {
    if (this.reference !== undefined) return 'the reference is always the copy to keep';
    if (listed.offline) return 'an offline copy cannot be the one to keep';
    if (listed.damaged) return 'a damaged copy cannot be the one to keep';
    return isExpiringPlace(listed.path) ? 'other software will delete it, so it cannot be the one to keep' : undefined;
  }

  #elect(): { member: Member; by: 'scan' | 'rules' | 'user' } {
    const [first] = this.members;
    const isUntouched = this.#rules.length === 0 && !this.members.some(({ choice }) => choice === 'keep');
    if (isUntouched && !first.file.moved && !first.isIgnored && !first.file.folder.isExpiring)
      return { member: first, by: 'scan' };
    const present = this.members.filter(({ file, isIgnored }) => !file.moved && !isIgnored);
    if (this.reference !== undefined || present.length === 0) return { member: this.members[0], by: 'scan' };
    const chosen = present.find(({ choice }) => choice === 'keep');
    if (chosen) return { member: chosen, by: 'user' };
    const under = (rules: KeeperRule[]): Member => {
      const candidates = present.map((member) => {
        const { path, bytes, modifiedMs, damaged } = member.listed;
        return { path, bytes, modifiedMs, damaged, member };
      });
      return chooseKeeper(candidates, rules, { isExpiring: ({ member }) => member.file.folder.isExpiring }).member;
    };
    // Without rules, ranking only ever passes over a copy that expires.
    const best = present[0].file.folder.isExpiring ? under([]) : present[0];
    const member = this.#rules.length > 0 ? under(this.#rules) : best;
    return { member, by: member === best ? 'scan' : 'rules' };
  }

  #summarise(): Summary {
    const summary: Summary = { undecided: [], standing: undefined, additions: [] };
    let rank = -1;
    for (const member of this.members) {
      if (this.stateOf(member) !== 'spare' || member.choice === 'keepToo') continue;
      const assessment = assess(member, this);
      summary.undecided.push({ member, assessment });
      rank = Math.max(rank, STANDINGS.indexOf(assessment.standing));
      summary.standing = STANDINGS[rank];
      for (const { kind } of assessment.additions)
        if (!summary.additions.includes(kind)) summary.additions = summary.additions.concat(kind);
    }
    // Without the room that pushing reserved.
    summary.undecided = summary.undecided.slice();
    return summary;
  }
}

/** The space that moving a spare copy would win. Nothing can go while the copy to keep is offline. */
export function savingBeside(keeper: ReportFile, copy: ReportFile): number {
  return copy.offline || copy.hardLinked || keeper.offline ? 0 : copy.bytes;
}

export function savingFrom({ listed }: Member, { keeper }: Group): number {
  return savingBeside(keeper.listed, listed);
}
