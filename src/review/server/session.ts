import { setTimeout as sleep } from 'node:timers/promises';
import { printable } from '../../util/terminal.js';
import type { Report } from '../../report/report.js';
import type { ScanProgress } from '../../scan/options.js';
import type { Action, Ready, Status } from '../api/index.js';
import { jobFor, undoTitle } from './actions/dispatch.js';
import { totalsOf } from './catalog/selection.js';
import { HttpError } from './http-error.js';
import { Pictures } from './media/pictures.js';
import { openReview, type Review, type WorkOptions } from './review.js';
import { progressEstimator, Tasks, type Result, type TaskContext } from './tasks.js';

/** How to get the results again. */
export interface Source {
  kind: 'scan' | 'report';
  scan: (context: TaskContext) => Promise<Report>;
}

/** An answer waits this long for work to end. The page learns of anything slower from the status. */
export const QUICK_MS = 250;
const NOT_FINISHED = 'The scan has not finished.';

/** The server's state, from the start of the first scan until it stops. */
export class Session {
  readonly tasks = new Tasks();
  readonly pictures: Pictures;
  readonly #estimate = progressEstimator();
  #firstScan: Status = { phase: 'scanning', step: 'walking', done: 0, total: 0 };
  #review: Promise<Review> | undefined;
  #scans = 0;
  #isRescanning = false;
  /** Adding up 50,000 groups is too slow to do for each of the page's polls. */
  #totals: { key: string; totals: Pick<Ready, 'spareBytes' | 'work' | 'lastAction'> } | undefined;

  constructor(private readonly options: WorkOptions & { source?: Source }) {
    this.pictures = new Pictures(options.ffmpeg);
  }

  showProgress(progress: ScanProgress): void {
    this.#firstScan = { phase: 'scanning', ...this.#estimate(progress) };
  }

  showFailure(message: string): void {
    this.#firstScan = { phase: 'failed', message: printable(message) };
  }

  async showReport(report: Report): Promise<void> {
    this.#review = openReview(report, ++this.#scans, this.options).then(async (review) => {
      await this.learn(review.lists.measure());
      return review;
    });
    this.tasks.revision++;
    await this.#review;
  }

  /** Lets something that only adds to what is shown go on behind: a disk that is slow or gone must hold nothing up. */
  async learn(hasNews: Promise<boolean>): Promise<void> {
    const learning = hasNews.then((isNews) => isNews && this.tasks.revision++).catch(() => {});
    await Promise.race([learning, sleep(QUICK_MS)]);
  }

  review(): Promise<Review> {
    return this.#review ?? Promise.reject(new HttpError(409, NOT_FINISHED));
  }

  async status(): Promise<Status> {
    if (!this.#review) return this.#firstScan;
    const review = await this.#review;
    if (!this.#isRescanning) return this.ready(review);
    const { progress = { step: 'walking', done: 0, total: 0 } } = this.tasks.pending.at(0) ?? {};
    return { phase: 'scanning', ...progress, isRescan: true };
  }

  ready(review: Review): Ready {
    const { scan, catalog, quarantine } = review;
    const { groups, versions, hosts, report, rules } = catalog;
    const { revision, pending: tasks, outcomes } = this.tasks;
    const key = `${scan} ${revision}`;
    if (this.#totals?.key !== key) {
      const all = review.lists.selectAll({ category: 'all' });
      const done = all.filter(({ category }) => category === 'done').length;
      const work = { done: done + quarantine.finishedEarlier, total: groups.length + quarantine.finishedEarlier };
      this.#totals = { key, totals: { spareBytes: totalsOf(all).tally.bytes, work, lastAction: undoTitle(review) } };
    }
    const { count: quarantinedFiles, bytes: quarantinedBytes } = quarantine.tally;
    return {
      phase: 'ready',
      ...{ scan, revision, tasks, outcomes, quarantinedFiles, quarantinedBytes, ...this.#totals.totals },
      ...{ files: report.stats.files, groups: groups.length, versions: versions.length, hosts: hosts.length },
      skipped: report.skipped.length,
      quarantine: printable(this.options.quarantine),
      rules: rules.map((rule) => (typeof rule === 'string' ? rule : { folder: printable(rule.folder) })),
      source: this.options.source?.kind,
    };
  }

  /** Throws at once for an action that cannot be taken on. */
  perform(action: Action, review: Review): Promise<Result> {
    if (this.#isRescanning || review.scan !== this.#scans) throw new HttpError(409, NOT_FINISHED);
    if (action.action === 'rescan') return this.#rescan();
    const { work, ...about } = jobFor(action, review, this.tasks.revision);
    return this.tasks.run(about, async (context) => work(context));
  }

  /** A rescan that fails or is cancelled leaves the earlier results. */
  #rescan(): Promise<Result> {
    const { source } = this.options;
    if (!source) throw new HttpError(409, 'These results cannot be scanned again from here.');
    if (this.tasks.pending.length > 0) throw new HttpError(409, 'Wait until what is under way has ended.');
    this.#isRescanning = true;
    const work = async (context: TaskContext): Promise<Result> => {
      await this.showReport(await source.scan(context));
      return { message: 'Scanned again.' };
    };
    return this.tasks.run({ title: 'Rescan' }, work).finally(() => (this.#isRescanning = false));
  }
}
