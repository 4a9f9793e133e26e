import type { HashOptions } from '../../fingerprint/options.js';
import { Surroundings } from '../../files/places-around.js';
import type { Report } from '../../report/report.js';
import { hashFiles } from '../../scan/hash-files.js';
import { warnerOf } from '../../scan/options.js';
import type { PlanOptions } from '../../cleanup/index.js';
import { restoreChoices } from './actions/choices.js';
import { History } from './actions/history.js';
import { QuarantineContents } from './actions/quarantine-contents.js';
import { Catalog } from './catalog/catalog.js';
import { Lists } from './catalog/listing.js';
import { ChoiceStore } from './choice-store.js';

export interface WorkOptions extends Omit<PlanOptions, 'keep' | 'accept' | 'link' | 'onProgress'>, HashOptions {
  /** The store of the user's choices, or `false` for none. Default: `review.sqlite` in the user's data folder. */
  choices?: string | false;
}

/** One scan's results, and the user's work on them. */
export interface Review {
  /** Counts the scans. */
  scan: number;
  options: WorkOptions;
  catalog: Catalog;
  lists: Lists;
  surroundings: Surroundings;
  quarantine: QuarantineContents;
  history: History;
  store: ChoiceStore;
  /** The files that the last dry run of a purge would delete. */
  purgeable?: { revision: number; paths: string[] };
}

/** Takes the work up where the user left it. What cannot be read of that costs a warning, and not the review. */
export async function openReview(report: Report, scan: number, options: WorkOptions): Promise<Review> {
  const warn = warnerOf(options);
  const { skipSeconds, spanSeconds, cropdetect } = report.settings;
  const hashing = { ...options, skipSeconds, spanSeconds, cropdetect, parts: false };
  const catalog = new Catalog(report, (paths) => hashFiles(paths, { ...hashing, thin: true }));
  const store = new ChoiceStore(options.quarantine, options.choices);
  const saved = store.load();
  if (store.problem) warn(store.problem);
  const review: Review = {
    ...{ scan, options, catalog, store },
    lists: new Lists(catalog),
    surroundings: new Surroundings({ has: (path) => catalog.find(path) !== undefined }),
    quarantine: new QuarantineContents(options.quarantine, catalog),
    history: new History(store, saved.moves),
  };
  const { quarantine, history } = review;
  const complain = (error: Error): void => warn(error.message);
  await quarantine.refresh().then(() => history.keepMoves((path) => quarantine.held.has(path)), complain);
  await restoreChoices(review, saved).catch(complain);
  return review;
}
