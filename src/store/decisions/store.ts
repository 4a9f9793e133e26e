import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkPath } from '../../util/arguments.js';
import { dataFolder } from '../../files/user-folders.js';
import { fsPath, pathFromBytes } from '../../files/raw-path.js';
import type { DecisionRow } from './database.js';

export interface DecisionOptions {
  /** The store. Default: `decisions.sqlite` in the user's data folder. */
  file?: string;
}

export interface DecidedVideo {
  contentId: string;
  /** Where the video was when the decision was made. Only a label: the decision follows `contentId`. */
  path: string;
}

/** Two videos that the user says are not duplicates. */
export interface Decision {
  a: DecidedVideo;
  b: DecidedVideo;
  /** In ISO 8601 form. */
  decidedAt: string;
}

type Content = Pick<DecidedVideo, 'contentId'>;
export type KeepApart = (a: Content, b: Content) => boolean;

/** The `keepApart` option of a search, or undefined when nothing was ever decided. Creates nothing. */
export async function loadKeepApart(options: DecisionOptions = {}): Promise<KeepApart | undefined> {
  return keepApartOf(await listDecisions(options));
}

export function keepApartOf(decisions: Decision[]): KeepApart | undefined {
  if (decisions.length === 0) return undefined;
  const apart = new Map<string, Set<string>>();
  const add = (from: Content, to: Content): unknown =>
    apart.set(from.contentId, (apart.get(from.contentId) ?? new Set<string>()).add(to.contentId));
  for (const { a, b } of decisions) {
    add(a, b);
    add(b, a);
  }
  return (a, b) => apart.get(a.contentId)?.has(b.contentId) ?? false;
}

/** Oldest first. */
export async function listDecisions(options: DecisionOptions = {}): Promise<Decision[]> {
  const file = decisionsFile(options);
  if (!existsSync(file)) return [];
  const { readRows } = await import('./database.js');
  return readRows(file).map((row) => ({
    a: { contentId: row.content_a, path: pathFromBytes(row.path_a) },
    b: { contentId: row.content_b, path: pathFromBytes(row.path_b) },
    decidedAt: row.decided_at,
  }));
}

/** Resolves to false when the decision was already there. */
export async function addDecision(a: DecidedVideo, b: DecidedVideo, options: DecisionOptions = {}): Promise<boolean> {
  const [first, second] = inStoredOrder(a, b);
  const row: DecisionRow = {
    content_a: first.contentId,
    content_b: second.contentId,
    path_a: Buffer.from(fsPath(first.path)),
    path_b: Buffer.from(fsPath(second.path)),
    decided_at: new Date().toISOString(),
  };
  return (await import('./database.js')).insertRow(decisionsFile(options), row);
}

/** Resolves to false when there was no such decision. */
export async function removeDecision(a: Content, b: Content, options: DecisionOptions = {}): Promise<boolean> {
  const file = decisionsFile(options);
  if (!existsSync(file)) return false;
  const [first, second] = inStoredOrder(a, b);
  return (await import('./database.js')).deleteRow(file, first.contentId, second.contentId);
}

function decisionsFile({ file }: DecisionOptions): string {
  return file === undefined ? join(dataFolder(), 'decisions.sqlite') : resolve(checkPath('file', file));
}

function inStoredOrder<T extends Content>(a: T, b: T): [T, T] {
  return a.contentId <= b.contentId ? [a, b] : [b, a];
}
