import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { isUnchanged } from '../files/file-state.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Cache } from '../store/cache/cache.js';
import type { Content } from '../store/cache/file-table.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { sum } from '../util/statistics.js';
import { flipped } from '../verify/flip.js';
import { INSPECTION_VERSION, type Depth, type Inspection, type Inspector } from '../verify/inspector.js';
import type { Entry } from './cache-lookup.js';
import { stateOrError } from './hash-entries.js';
import type { HashFilesOptions } from './options.js';

export type Pair = [VideoHash, VideoHash];
export type PairOutcome = Inspection | VidtwinError;

/** Where a file's results are kept, if the cache knows it as it is now. */
interface Stored {
  content: Content;
  inode: bigint;
}

/** Inspects pairs through the cache. It starts nothing until the cache lacks a pair. */
export class Inspections {
  readonly #known = new Map<string, PairOutcome>();
  readonly #stored = new Map<string, Stored | undefined>();
  readonly #progress = { look: { done: 0, total: 0 }, verify: { done: 0, total: 0 } };
  #own: Promise<Inspector> | undefined;

  constructor(
    private readonly cache: Cache,
    private readonly options: HashFilesOptions,
    /** A file that the caller has only just looked up, which spares asking again. */
    private readonly entryAt?: (path: string) => Entry | undefined,
  ) {}

  /** One outcome for each pair. Each is saved as it finishes, and a failure is that pair's outcome. */
  async inspect(pairs: Pair[], depth: Depth): Promise<PairOutcome[]> {
    await this.#locateAll(pairs);
    const missing = new Map(
      pairs.filter((pair) => !this.#lookUp(pair, depth)).map((pair) => [nameOf(pair, depth), pair]),
    );
    if (missing.size > 0) await this.#run([...missing.values()], depth);
    return pairs.map((pair) => this.#lookUp(pair, depth)!);
  }

  /** What the cache has, and no more. */
  async known(pairs: Pair[], depth: Depth): Promise<(PairOutcome | undefined)[]> {
    await this.#locateAll(pairs);
    return pairs.map((pair) => this.#lookUp(pair, depth));
  }

  async close(): Promise<void> {
    await (await this.#own?.catch(() => undefined))?.close();
  }

  async #locateAll(pairs: Pair[]): Promise<void> {
    const { signal } = this.options;
    const paths = [...new Set(pairs.flat().map(({ path }) => path))].filter((path) => !this.#stored.has(path));
    for (const path of paths) {
      const { content, state } = this.entryAt?.(path) ?? {};
      if (content && state) this.#stored.set(path, { content, inode: state.inode });
    }
    await forEachConcurrently(
      paths.filter((path) => !this.#stored.has(path)),
      { signal },
      async (path) => void this.#stored.set(path, await this.#locate(path)),
    );
  }

  async #locate(path: string): Promise<Stored | undefined> {
    const [known, state] = [this.cache.read(({ files }) => files.at(path)), await stateOrError(path)];
    if (!known || state instanceof VidtwinError || !isUnchanged(known.state, state)) return undefined;
    return { content: known.content, inode: state.inode };
  }

  #lookUp([a, b]: Pair, depth: Depth): PairOutcome | undefined {
    const forwards = this.#read([a, b], depth);
    if (forwards) return forwards;
    const backwards = this.#read([b, a], depth);
    return backwards && !(backwards instanceof VidtwinError) ? flipped(backwards) : backwards;
  }

  #read(pair: Pair, depth: Depth): PairOutcome | undefined {
    const [name, key] = [nameOf(pair, depth), this.#keyOf(pair, depth)];
    if (!this.#known.has(name) && key) {
      const outcome = parse(this.cache.read(({ pairs }) => pairs.get(...key)));
      if (outcome && !(outcome.verdict === 'unknown' && this.options.retryFailed)) this.#known.set(name, outcome);
    }
    return this.#known.get(name);
  }

  /** A content stands for a file's samples. A copy of it may be corrupt between them, so a check holds for two inodes only. */
  #keyOf(pair: Pair, depth: Depth): [Content, Content, string] | undefined {
    const [a, b] = pair.map(({ path }) => this.#stored.get(path));
    if (!a || !b || a.content.contentId !== pair[0].contentId || b.content.contentId !== pair[1].contentId)
      return undefined;
    const { skipSeconds = 0, spanSeconds = 'all', cropdetect = 'auto' } = this.options;
    const files = depth === 'verify' ? pair.map(({ path }, i) => ([a, b][i].inode > 0n ? [a, b][i].inode : path)) : [];
    return [
      a.content,
      b.content,
      [depth, INSPECTION_VERSION, skipSeconds, spanSeconds, cropdetect, ...files].join('/'),
    ];
  }

  async #run(pairs: Pair[], depth: Depth): Promise<void> {
    const { jobs = availableParallelism(), ffmpeg, ffprobe, onProgress } = this.options;
    const inspector =
      this.options.inspector ??
      (await (this.#own ??= import('../verify/local-inspector.js').then((local) =>
        local.createLocalInspector({ jobs, ffmpeg, ffprobe }),
      )));
    // A fault that ends the work also stops the pairs under way.
    const failure = new AbortController();
    const signal = AbortSignal.any([failure.signal, ...(this.options.signal ? [this.options.signal] : [])]);
    setMaxListeners(0, signal);

    const count = this.#progress[depth];
    const weightOf = ([a, b]: Pair): number => a.bytes + b.bytes + 1;
    const allBytes = sum(pairs.map(weightOf));
    let doneBytes = 0;
    const report = (): void =>
      onProgress?.(
        depth === 'look'
          ? { phase: 'looking', ...count }
          : { phase: 'verifying', ...count, share: Math.min(doneBytes / allBytes, 1) },
      );
    count.total += pairs.length;
    report();
    await forEachConcurrently(pairs, { limit: inspector.capacity ?? jobs, signal }, async (pair) => {
      let reached = 0;
      const advance = (share: number): void => {
        if (share < 1 && share < reached + 0.005) return;
        doneBytes += (Math.min(share, 1) - reached) * weightOf(pair);
        reached = Math.min(share, 1);
        report();
      };
      try {
        this.#save(pair, depth, await attempt(inspector, pair, depth, signal, advance));
        count.done++;
        advance(1);
      } catch (error) {
        failure.abort(error);
        throw error;
      }
    });
  }

  #save(pair: Pair, depth: Depth, outcome: PairOutcome): void {
    this.#known.set(nameOf(pair, depth), outcome);
    const key = this.#keyOf(pair, depth);
    if (!key || outcome instanceof VidtwinError) return;
    this.cache.write(({ pairs }) => pairs.save(...key, JSON.stringify(outcome)));
    this.cache.commit();
  }
}

/** Failures that lie in a file's bytes, and would be the same next time. */
const LASTING_CODES = ['DECODE_FAILED', 'TOO_FEW_FRAMES', 'LIMIT_EXCEEDED'];

/** Whatever goes wrong with one pair is that pair's outcome. Only what would fail every pair is thrown. */
async function attempt(
  inspector: Inspector,
  [a, b]: Pair,
  depth: Depth,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<PairOutcome> {
  try {
    return await inspector.inspect(a, b, depth, { signal, onProgress });
  } catch (cause) {
    throwIfCancelled(signal);
    if (!(cause instanceof VidtwinError))
      return new VidtwinError('CRASHED', `comparing it with ${a.path} failed: ${String(cause)}`, {
        path: b.path,
        cause,
      });
    if (cause.code === 'FFMPEG_MISSING') throw cause;
    if (!LASTING_CODES.includes(cause.code)) return cause;
    return { verdict: 'unknown', verified: false, reason: `one of them cannot be read closely: ${cause.reason}` };
  }
}

const nameOf = ([a, b]: Pair, depth: Depth): string => `${depth}\0${a.path}\0${b.path}`;

function parse(json: string | undefined): Inspection | undefined {
  try {
    const value = JSON.parse(json ?? '') as Inspection;
    const isWhole =
      'match' in value
        ? [value.a.additions, value.b.additions, value.match.segments].every(Array.isArray)
        : 'reason' in value;
    return isWhole ? value : undefined;
  } catch {
    return undefined;
  }
}
