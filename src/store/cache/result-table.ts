import type { Database, Statement } from 'better-sqlite3';
import { VidtwinError, type ErrorCode } from '../../util/errors.js';
import { methodOf } from '../../fingerprint/fingerprint-format.js';
import { CURRENT_METHOD, EARLIER_METHODS } from '../../fingerprint/methods.js';
import { hashSettingsKey, type HashSettings } from '../../fingerprint/options.js';
import { adoptHash, serializeHash } from '../../fingerprint/serialize.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { checkTimeline, TIMELINE_VERSION } from '../../fingerprint/timeline-format.js';
import type { Content } from './file-table.js';

export type Outcome = VideoHash | VidtwinError;

/** Failures that lie in the file's bytes. The others lie in the machine or the moment, and may be gone next time. */
const LASTING_CODES: ErrorCode[] = ['NOT_VIDEO', 'TOO_FEW_FRAMES', 'DECODE_FAILED', 'LIMIT_EXCEEDED'];

export function isLasting(outcome: Outcome): boolean {
  return !(outcome instanceof VidtwinError) || LASTING_CODES.includes(outcome.code);
}

export interface KnownFailure {
  error: VidtwinError;
  holds: boolean;
}

interface FailureRow {
  code: ErrorCode;
  reason: string;
  ffmpeg: string;
}

/** What came of hashing each content with each method and set of options. */
export class ResultTable {
  readonly #hash: Statement<unknown[], Buffer>;
  readonly #timeline: Statement<unknown[], Buffer>;
  readonly #failure: Statement<unknown[], FailureRow>;
  readonly #saveHash: Statement;
  readonly #saveTimeline: Statement;
  readonly #saveFailure: Statement;
  readonly #dropHash: Statement;
  readonly #dropFailure: Statement;

  constructor(database: Database) {
    const where = 'WHERE content = ? AND settings = ?';
    this.#hash = database.prepare<unknown[], Buffer>(`SELECT data FROM hashes ${where}`).pluck();
    this.#timeline = database.prepare<unknown[], Buffer>(`SELECT data FROM timelines ${where}`).pluck();
    // Making a timeline decodes more of a file, so failing at that says nothing about a scan without one.
    this.#failure = database.prepare(`SELECT code, reason, ffmpeg FROM failures ${where} AND with_parts <= ?`);
    this.#saveHash = database.prepare('REPLACE INTO hashes VALUES (?, ?, ?)');
    this.#saveTimeline = database.prepare('REPLACE INTO timelines VALUES (?, ?, ?)');
    this.#saveFailure = database.prepare('REPLACE INTO failures VALUES (?, ?, ?, ?, ?, ?)');
    this.#dropHash = database.prepare(`DELETE FROM hashes ${where}`);
    this.#dropFailure = database.prepare(`DELETE FROM failures ${where} AND with_parts <= ?`);
  }

  /** With its timeline, if the settings ask for one and there is one. Damaged bytes count as no hash. */
  hash(
    path: string,
    { id, contentId }: Content,
    settings: HashSettings,
    method = CURRENT_METHOD,
  ): VideoHash | undefined {
    const data = this.#hash.get(id, hashSettingsKey(settings, method));
    const timeline = data && settings.parts ? this.#timeline.get(id, timelineKey(settings)) : undefined;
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

  /** The latest hash of an earlier method that can still be compared. */
  earlierHash(path: string, content: Content, settings: HashSettings): VideoHash | undefined {
    return EARLIER_METHODS.map((method) => this.hash(path, content, settings, method)).find((hash) => hash);
  }

  /** The latest failure. It `holds` if this method met it with this ffmpeg; anything else deserves another try. */
  failure(path: string, { id }: Content, settings: HashSettings, ffmpeg: string): KnownFailure | undefined {
    for (const method of [CURRENT_METHOD, ...EARLIER_METHODS]) {
      const row = this.#failure.get(id, hashSettingsKey(settings, method), Number(settings.parts));
      if (!row) continue;
      const holds = method === CURRENT_METHOD && row.ffmpeg === ffmpeg;
      return { error: new VidtwinError(row.code, row.reason, { path }), holds };
    }
    return undefined;
  }

  /** Only a hash replaces an earlier method's hash: after a failure, that one still serves when the file is offline. */
  save({ id }: Content, settings: HashSettings, outcome: Outcome, ffmpeg: string): void {
    const withParts = Number(settings.parts);
    const method = outcome instanceof VidtwinError ? CURRENT_METHOD : methodOf(outcome.fingerprint);
    const key = hashSettingsKey(settings, method);
    const earlierKeys = EARLIER_METHODS.filter((other) => other < method).map((other) =>
      hashSettingsKey(settings, other),
    );
    for (const failed of [key, ...earlierKeys]) this.#dropFailure.run(id, failed, withParts);
    if (outcome instanceof VidtwinError) {
      this.#saveFailure.run(id, key, withParts, outcome.code, outcome.reason, ffmpeg);
      return;
    }
    this.#saveHash.run(id, key, serializeHash({ ...outcome, path: '', timeline: undefined }));
    if (outcome.timeline) this.#saveTimeline.run(id, timelineKey(settings), outcome.timeline);
    for (const replaced of earlierKeys) this.#dropHash.run(id, replaced);
  }
}

/** Timelines have a version of their own, so a new method for fingerprints leaves them good. */
function timelineKey(settings: HashSettings): string {
  return hashSettingsKey(settings, TIMELINE_VERSION);
}
