import { byPath } from '../../files/paths.js';
import type { WalkedFile } from '../../files/walk.js';
import { DEFAULT_SEARCH_TOLERANCE } from '../../match/options.js';
import type { Report } from '../../report/report.js';
import { toSeeker } from '../../search/neighbours/seeker.js';
import { VidtwinError } from '../../util/errors.js';
import { finishInBackground } from '../../util/incremental.js';
import { buildReport } from '../build-report.js';
import type { Entry } from '../cache-lookup.js';
import { findingsOn, hashWalked, warnIfNothingToMatch, type ReportOptions, type Start } from '../stages.js';
import { warnerOf, type ScanOptions } from '../options.js';
import type { Inputs } from './inputs.js';
import { Inventory, VACANT } from './inventory.js';
import { lastReport, saveReport } from './last-report.js';
import { mergeReports } from './merge.js';
import { saveInventory, type Ending } from './save-inventory.js';

type Hashed = WalkedFile & Entry;

/** A smaller library is searched whole in a fraction of a second. */
const LEAST_VIDEOS = 1000;
/** More new videos than this come near most of any library. */
const MOST_NEW_VIDEOS = 2000;
/** The shelves are made anew once the library has grown or shrunk by these factors. */
const RENEWAL = { growth: 1.25, shrinkage: 0.5 };

/** A scan that does again only what has changed since the last. */
export async function rescan(start: Start, inputs: Inputs, options: ReportOptions): Promise<Report> {
  const { found, cache } = start;
  const known = lastReport(cache, inputs.digest);
  if (known) return known;
  let hasWarned = false;
  const onWarning = (message: string): void => {
    hasWarned = true;
    warnerOf(options)(message);
  };
  const states = found.files.map(({ state }) => state);
  const ending = await scanChanges(start, inputs, { ...options, onWarning });
  const { report, findings, earlier } = ending;
  if (hasWarned || found.files.some(({ state }, i) => state !== states[i])) return report;
  saveReport(cache, inputs.digest, report, found.files);
  if (earlier || (hasFamilies(options) && findings.videos.size >= LEAST_VIDEOS))
    await finishInBackground(saveInventory(cache, ending), { signal: options.signal });
  return report;
}

/** Parts, and the matches of a loose tolerance, may join any two videos. */
function hasFamilies({ parts, tolerance = DEFAULT_SEARCH_TOLERANCE }: ScanOptions): boolean {
  return !parts && tolerance <= DEFAULT_SEARCH_TOLERANCE;
}

async function scanChanges(start: Start, inputs: Inputs, options: ReportOptions): Promise<Ending> {
  const { roots, found, cache } = start;
  const { files, problems } = found;
  const inventory = Inventory.load(cache, inputs);
  const isNew = (_: WalkedFile, file: number): boolean => (inventory?.slots[file] ?? VACANT) === VACANT;
  const old = files.filter((one, file) => !isNew(one, file));
  const fresh = await hashWalked(files.filter(isNew), cache, options, (wanted) =>
    warnIfNothingToMatch(wanted.concat(old), roots, options),
  );
  const { entries: others = [], earlier } = inventory ? await takeUp(inventory, fresh, start, options) : {};

  const entries = fresh.concat(others).sort(byPath);
  const findings = await findingsOn({ roots, entries, problems, offline: [] }, cache, {
    ...options,
    isPart: earlier !== undefined,
  });
  const report = buildReport(findings, options);
  if (!earlier) return { files, inputs, findings, report, earlier };
  const paths = files.map(({ path }) => path);
  const settled = new Set(paths.filter((_, file) => earlier.isSettled(earlier.slots[file])));
  return { files, inputs, findings, report: mergeReports(report, earlier.stored.report, settled, paths), earlier };
}

/** Loads the known files whose families have changed or may change. Where that will not do, it loads them all. */
async function takeUp(
  inventory: Inventory,
  fresh: Hashed[],
  { found: { files }, cache }: Start,
  options: ScanOptions,
): Promise<{ entries: Hashed[]; earlier?: Inventory }> {
  const { slots, stored } = inventory;
  const { signal, tolerance, durationTolerancePercent } = options;
  const hashes = fresh.flatMap(({ outcome }) => (outcome instanceof VidtwinError ? [] : [outcome!]));
  const known = [...slots.keys()].filter((file) => slots[file] !== VACANT);
  const load = (some: number[]): Promise<Hashed[]> =>
    hashWalked(
      some.map((file) => files[file]),
      cache,
      options,
    );
  const openNear = async (): Promise<boolean> => {
    const seeker = await finishInBackground(toSeeker(hashes, { tolerance, durationTolerancePercent }), { signal });
    return finishInBackground(inventory.openNear(seeker, cache), { signal });
  };
  const isWorthIt =
    hashes.length <= MOST_NEW_VIDEOS &&
    stored.families.length + hashes.length <= RENEWAL.growth * stored.firstSize &&
    known.length >= RENEWAL.shrinkage * stored.firstSize;
  if (!isWorthIt || (hashes.length > 0 && !(await openNear()))) return { entries: await load(known) };

  const open = known.filter((file) => !inventory.isSettled(slots[file]));
  const entries = await load(open);
  // One that had to be hashed again has not been sought on the shelves.
  const isAsShelved = (file: number): boolean => {
    const { outcome }: Hashed = files[file];
    return !outcome || outcome instanceof VidtwinError || inventory.holds(slots[file], outcome);
  };
  if (open.every(isAsShelved)) return { entries, earlier: inventory };
  return { entries: entries.concat(await load(known.filter((file) => inventory.isSettled(slots[file])))) };
}
