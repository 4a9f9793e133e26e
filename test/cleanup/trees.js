// Folders of files for the tests of moving, which never look at pictures.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readLiveFile, snapshotOf } from '../../dist/quarantine/snapshot.js';
import { fsPath, pathFromBytes } from '../../dist/files/raw-path.js';
import { scratchFolder } from '../helpers/folders.js';

const SOME_PAST_SECONDS = 1_500_000_000.125;
const otherDrive = makeOtherDrive();

/** Test options for cases that need a second file system. */
export const NEEDS_OTHER_DRIVE = { skip: !otherDrive && 'needs /dev/shm as a second file system' };

function makeOtherDrive() {
  if (!fs.existsSync('/dev/shm') || fs.statSync('/dev/shm').dev === fs.statSync(scratchFolder()).dev) return undefined;
  const folder = fs.mkdtempSync('/dev/shm/vidtwin-test-');
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function newQuarantine({ isAcrossDrives = false } = {}) {
  return join(isAcrossDrives ? fs.mkdtempSync(join(otherDrive, 'case-')) : scratchFolder(), 'quarantine');
}

export function writeFile(path, bytes = randomBytes(3000)) {
  fs.mkdirSync(fsPath(dirname(path)), { recursive: true });
  fs.writeFileSync(fsPath(path), bytes, { mode: 0o640 });
  fs.utimesSync(fsPath(path), SOME_PAST_SECONDS, SOME_PAST_SECONDS);
  return path;
}

/** Every file below `folder`, by path, with its digest, time and rights. */
export function treeOf(folder) {
  const tree = {};
  for (const name of fs.existsSync(fsPath(folder)) ? fs.readdirSync(fsPath(folder), 'buffer') : []) {
    const path = join(folder, pathFromBytes(name));
    const stats = fs.statSync(fsPath(path));
    if (stats.isDirectory()) Object.assign(tree, treeOf(path));
    else tree[path] = { digest: digestOf(path), modifiedMs: Math.floor(stats.mtimeMs), mode: stats.mode };
  }
  return tree;
}

export function digestOf(path) {
  return createHash('sha256')
    .update(fs.readFileSync(fsPath(path)))
    .digest('hex');
}

/** What a quarantine holds apart from its own two files. */
export function heldIn(quarantine) {
  return Object.keys(treeOf(quarantine)).filter(
    (path) => !/[/](\.vidtwin-quarantine|vidtwin-journal\.jsonl)$/.test(path),
  );
}

/** A plan as vidtwin 1.0 wrote it, for groups of paths, each with its keeper first. */
export async function planFor(quarantine, ...groups) {
  const snapshot = async (path) => ({ ...snapshotOf(await readLiveFile(path)), changedNs: undefined });
  const planGroup = async ([keeper, ...spares]) => {
    const move = async (path) => ({ file: await snapshot(path), keeper: await snapshot(keeper), warnings: [] });
    return { keeper, moves: await Promise.all(spares.map(move)), stays: [], problems: [] };
  };
  return { quarantine, groups: await Promise.all(groups.map(planGroup)) };
}

/** A library with one keeper and some spares, and the plan that moves the spares. */
export async function smallLibrary({ spares: names = ['trips/b.mp4'], ...options } = {}) {
  const root = scratchFolder();
  const [keeper, ...spares] = ['a.mp4', ...names].map((name) => writeFile(join(root, name)));
  const quarantine = newQuarantine(options);
  const plan = await planFor(quarantine, [keeper, ...spares]);
  return { root, keeper, spares, spare: spares[0], quarantine, plan, before: treeOf(root) };
}

/** Spoils a file of a megabyte between the samples of its content id, and gives it back its mtime. */
export async function rewriteUnseen(path) {
  const ctimeOf = () => fs.statSync(path, { bigint: true }).ctimeNs;
  const [before, bytes] = [ctimeOf(), fs.readFileSync(path).fill(0, 50_000, 60_000)];
  // The clock of file times ticks only every few milliseconds.
  do await sleep(5, writeFile(path, bytes));
  while (ctimeOf() === before);
}
