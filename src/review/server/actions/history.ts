import type { Member } from '../catalog/group.js';
import type { ChoiceStore } from '../choice-store.js';
import type { Result } from '../tasks.js';

/** A decision that moved nothing. */
export interface Mark {
  title: string;
  members: Member[];
  takeBack: () => Result | Promise<Result>;
}

/** The places in the quarantine of the files that one action moved. */
export interface MoveStep {
  paths: string[];
}

/** What Undo takes back, step by step. The moves are stored, so that they can be undone after a restart too. */
export class History {
  #steps: (Mark | MoveStep)[];

  constructor(
    private readonly store: ChoiceStore,
    moves: string[][],
  ) {
    this.#steps = moves.map((paths) => ({ paths }));
  }

  get last(): Mark | MoveStep | undefined {
    return this.#steps.at(-1);
  }

  addMove(paths: string[]): void {
    if (paths.length === 0) return;
    this.#steps.push({ paths });
    this.store.addMove(paths);
  }

  addMark(mark: Mark): void {
    this.#steps.push(mark);
  }

  /** Gives the latest mark that had the member. A mark that has no other member leaves the history. */
  dropMarkOf(member: Member): Mark | undefined {
    const mark = this.#steps.findLast((step): step is Mark => 'members' in step && step.members.includes(member));
    if (mark) mark.members = mark.members.filter((other) => other !== member);
    if (mark?.members.length === 0) this.drop(mark);
    return mark;
  }

  drop(mark: Mark): void {
    this.#steps = this.#steps.filter((step) => step !== mark);
  }

  keepMoves(isKept: (quarantinePath: string) => boolean): void {
    const moves = this.#steps.filter((step) => 'paths' in step);
    if (moves.every(({ paths }) => paths.every(isKept))) return;
    for (const move of moves) move.paths = move.paths.filter(isKept);
    this.#steps = this.#steps.filter((step) => !('paths' in step) || step.paths.length > 0);
    this.store.replaceMoves(moves.map(({ paths }) => paths).filter(({ length }) => length > 0));
  }
}
