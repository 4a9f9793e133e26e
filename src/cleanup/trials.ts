import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { reasonUnlessCancelled } from '../files/disk.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { compareHashes } from '../match/compare.js';
import type { Addition, AdditionKind, SearchOptions } from '../match/types.js';
import type { Sidecar } from '../quarantine/move-record.js';
import { additionsIn, haveSameBytes, MAY_BE_CORRUPT, shortfallOf, type Shortfall } from '../quarantine/replacement.js';
import { snapshotOf } from '../quarantine/snapshot.js';
import type { HashFilesOptions, ScanProgress } from '../scan/options.js';
import { knownLooks, verifyPairs } from '../scan/verify-pairs.js';
import type { Inspection } from '../verify/inspector.js';
import { hashOf, type Copy } from './copies.js';
import { additionsInHeaders, objectionToPair, type RuleContext } from './safety-rules.js';
import { compareSidecars } from './sidecars.js';
import type { Move } from './types.js';

/** The question whether `keeper` replaces `copy`, once the cheap rules have let it pass. */
export interface Trial {
  copy: Copy;
  keeper: Copy;
  accepted: AdditionKind[];
  sidecars: Sidecar[];
  /** Those that need no decoding to be seen. */
  additions: Addition[];
}

export interface Objection extends Shortfall {
  /** The files are not what the report says, or could not be read. */
  isProblem?: boolean;
}

export interface JudgeContext extends RuleContext {
  acceptedFor: (copy: Copy, keeper: Copy) => AdditionKind[];
  /** The scan's, if it hashed whole files. They tell a wrong report from a loose one, and move nothing. */
  tolerances: SearchOptions | undefined;
  options: HashFilesOptions;
}

/** Decides whether one copy replaces another: first by the cheap rules, then by reading both from end to end. */
export class Judge {
  /** The work of the earlier rounds, so that progress and its estimate run on through them all. */
  readonly #done = { pairs: 0, bytes: 0 };

  /** What each copy was seen to add to the first keeper that it was tried against. */
  readonly #firstFindings = new Map<Copy, { keeper: Copy; additions: Addition[] }>();

  constructor(private readonly context: JudgeContext) {}

  async prepare(copy: Copy, keeper: Copy): Promise<Trial | Objection> {
    const { link, surroundings, acceptedFor, options } = this.context;
    const reason = await objectionToPair(copy, keeper, this.context);
    if (reason !== undefined) return { reason };
    const failure = [copy.hash, keeper.hash].find((hash) => hash instanceof VidtwinError);
    if (failure && copy.live?.contentId !== keeper.live?.contentId) {
      return { reason: `it cannot be compared with the kept copy: ${failure.message}`, isProblem: true };
    }
    // A link keeps the old path alive, so its sidecars stay and go on serving it.
    const beside = link
      ? { sidecars: [], additions: [] }
      : await compareSidecars(copy.path, keeper.path, surroundings, options.signal);
    if ('reason' in beside) return beside;
    const accepted = acceptedFor(copy, keeper);
    const additions = [...additionsInHeaders(copy, keeper), ...beside.additions];
    return (
      shortfallOf([...additions, ...this.#lackedByBoth(copy, keeper)], accepted) ?? {
        copy,
        keeper,
        accepted,
        additions,
        sidecars: beside.sidecars,
      }
    );
  }

  async decide(trials: Trial[]): Promise<(Move | Objection)[]> {
    const hashed = trials.filter(({ copy, keeper }) => hashOf(copy) && hashOf(keeper));
    const looks = hashed.length > 0 ? await knownLooks(hashed.map(hashesOf), this.context.options) : [];
    const refusals = new Map(hashed.map((trial, i) => [trial, this.#refusalFromLook(trial, looks[i])]));
    const decodable = hashed.filter((trial) => !refusals.get(trial));
    const inspections = await this.#verify(decodable);
    throwIfCancelled(this.context.options.signal);
    const results = new Map(decodable.map((trial, i) => [trial, inspections[i]]));
    const verdicts: (Move | Objection)[] = [];
    for (const trial of trials) {
      const result = results.get(trial);
      verdicts.push(refusals.get(trial) ?? (result ? this.#judge(trial, result) : await this.#compareBytes(trial)));
    }
    return verdicts;
  }

  /** A look can hold a file back, which saves reading it. Only footage is too roughly placed by a look for that. */
  #refusalFromLook(
    { copy, keeper, accepted }: Trial,
    look: Inspection | VidtwinError | undefined,
  ): Objection | undefined {
    if (!look || !('match' in look) || look.verdict !== 'copy') return undefined;
    const refusal = shortfallOf(
      look.b.additions.filter(({ kind }) => kind !== 'footage'),
      accepted,
    );
    if (refusal && !this.#firstFindings.has(copy))
      this.#firstFindings.set(copy, { keeper, additions: look.b.additions });
    return refusal && shortfallOf(look.b.additions, accepted);
  }

  /** What a copy adds to the first keeper, a further keeper lacks too, unless it adds the like itself. */
  #lackedByBoth(copy: Copy, keeper: Copy): Addition[] {
    const [own, kept] = [this.#firstFindings.get(copy), this.#firstFindings.get(keeper)];
    if (!own || own.keeper !== kept?.keeper) return [];
    const isLike = (one: Addition, other: Addition): boolean =>
      one.kind === other.kind && (one.kind !== 'picture' || one.reason === other.reason);
    return own.additions.filter((one) => one.kind !== 'footage' && !kept.additions.some((other) => isLike(one, other)));
  }

  async #verify(trials: Trial[]): Promise<(Inspection | VidtwinError)[]> {
    if (trials.length === 0) return [];
    const { options } = this.context;
    const { pairs, bytes } = this.#done;
    const roundBytes = trials.reduce((sum, { copy, keeper }) => sum + copy.bytes + keeper.bytes, 0);
    const onProgress = (progress: ScanProgress): void => {
      const { done, total, share = done / total } = progress;
      const whole = {
        done: pairs + done,
        total: pairs + total,
        share: (bytes + share * roundBytes) / (bytes + roundBytes),
      };
      options.onProgress?.(progress.phase === 'verifying' && total > 0 ? { ...progress, ...whole } : progress);
    };
    Object.assign(this.#done, { pairs: pairs + trials.length, bytes: bytes + roundBytes });
    return verifyPairs(trials.map(hashesOf), { ...options, onProgress });
  }

  #judge(trial: Trial, result: Inspection | VidtwinError): Move | Objection {
    const found = additionsIn(result);
    if (result instanceof VidtwinError) return { ...(found as Shortfall), isProblem: true };
    if (Array.isArray(found)) return shortfallOf(found, trial.accepted) ?? moveOf(trial, found);
    const { tolerances } = this.context;
    const isWrong =
      result.verdict === 'different' && tolerances && !compareHashes(...hashesOf(trial), tolerances).matches;
    return { ...found, isProblem: isWrong };
  }

  /** A content id only samples a file. Twins that differ between the samples may be a sound file and a corrupt one. */
  async #compareBytes(trial: Trial): Promise<Move | Objection> {
    const { copy, keeper } = trial;
    const same = await haveSameBytes(copy.path, keeper.path, this.context.options.signal).catch(reasonUnlessCancelled);
    if (same === true) return moveOf(trial, []);
    return { reason: same ? `it cannot be compared with the kept copy: ${same}` : MAY_BE_CORRUPT, isProblem: true };
  }
}

function hashesOf({ keeper, copy }: Trial): [VideoHash, VideoHash] {
  return [hashOf(keeper)!, hashOf(copy)!];
}

function moveOf({ copy, keeper, sidecars, additions: known }: Trial, found: Addition[]): Move {
  const additions = [...found, ...known.filter(({ kind }) => !found.some((other) => other.kind === kind))];
  return {
    file: snapshotOf(copy.live!),
    keeper: snapshotOf(keeper.live!),
    warnings: additions.map(({ reason }) => reason),
    accepted: [...new Set(additions.map(({ kind }) => kind))],
    verified: true,
    sidecars,
  };
}
