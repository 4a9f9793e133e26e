import type { Database, Statement } from 'better-sqlite3';
import { VidtwinError, type ErrorCode } from '../../util/errors.js';
import { hashSettingsKey, type HashSettings } from '../../fingerprint/options.js';
import { adoptHash, serializeHash } from '../../fingerprint/serialize.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { checkTimeline } from '../../fingerprint/timeline-format.js';
import type { Content } from './file-table.js';

export type Outcome = VideoHash | VidtwinError;

/** Failures that lie in the file's bytes. The others lie in the machine or the moment, and may be gone next time. */
const LASTING_CODES: ErrorCode[] = ['NOT_VIDEO', 'TOO_FEW_FRAMES', 'DECODE_FAILED', 'LIMIT_EXCEEDED'];

export function isLasting(outcome: Outcome): boolean {
  return !(outcome instanceof VidtwinError) || LASTING_CODES.includes(outcome.code);
}

/** What came of hashing each content with each set of options. */
export class ResultTable {
  readonly #hash: Statement<unknown[], Buffer>;
  readonly #timeline: Statement<unknown[], Buffer>;
  readonly #failure: Statement<unknown[], { code: ErrorCode; reason: string }>;
  readonly #saveHash: Statement;
  readonly #saveTimeline: Statement;
  readonly #saveFailure: Statement;
  readonly #dropFailure: Statement;

  constructor(database: Database) {
    const where = 'WHERE content = ? AND settings = ?';
    this.#hash = database.prepare<unknown[], Buffer>(`SELECT data FROM hashes ${where}`).pluck();
    this.#timeline = database.prepare<unknown[], Buffer>(`SELECT data FROM timelines ${where}`).pluck();
    // Making a timeline decodes more of a file, so failing at that says nothing about a scan without one.
    this.#failure = database.prepare(`SELECT code, reason FROM failures ${where} AND with_parts <= ?`);
    this.#saveHash = database.prepare('REPLACE INTO hashes VALUES (?, ?, ?)');
    this.#saveTimeline = database.prepare('REPLACE INTO timelines VALUES (?, ?, ?)');
    this.#saveFailure = database.prepare('REPLACE INTO failures VALUES (?, ?, ?, ?, ?)');
    this.#dropFailure = database.prepare(`DELETE FROM failures ${where} AND with_parts <= ?`);
  }

  outcome(path: string, content: Content, settings: HashSettings): Outcome | undefined {
    const hash = this.hash(path, content, settings);
    if (hash && (hash.timeline || !settings.parts)) return hash;
    const failure = this.#failure.get(content.id, hashSettingsKey(settings), Number(settings.parts));
    return failure && new VidtwinError(failure.code, failure.reason, { path });
  }

  /** With its timeline, if the settings ask for one and there is one. Damaged bytes count as no hash. */
  hash(path: string, { id, contentId }: Content, settings: HashSettings): VideoHash | undefined {
    const key = hashSettingsKey(settings);
    const data = this.#hash.get(id, key);
    const timeline = data && settings.parts ? this.#timeline.get(id, key) : undefined;
    try {
      const hash = data && adoptHash(data);
      if (hash?.contentId !== contentId) return undefined;
      if (timeline) checkTimeline((hash.timeline = timeline));
      hash.path = path;
      return hash;
    } catch (error) {
      if (error instanceof VidtwinError) return undefined;
      throw error;
    }
  }

  save({ id }: Content, settings: HashSettings, outcome: Outcome): void {
    const key = hashSettingsKey(settings);
    if (outcome instanceof VidtwinError) {
      this.#saveFailure.run(id, key, Number(settings.parts), outcome.code, outcome.reason);
      return;
    }
    this.#dropFailure.run(id, key, Number(settings.parts));
    this.#saveHash.run(id, key, serializeHash({ ...outcome, path: '', timeline: undefined }));
    if (outcome.timeline) this.#saveTimeline.run(id, key, outcome.timeline);
  }
}
