import { open, readFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { isWithin } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import { reasonOf, syncFolder, unlessMissing } from '../files/disk.js';
import type { FileAttributes } from './move.js';

export const JOURNAL_NAME = 'vidtwin-journal.jsonl';
const JOURNAL_VERSION = 1;

/** Written, and synced, before a file is touched. */
export interface MoveRecord extends FileAttributes {
  id: string;
  /** Absolute. */
  from: string;
  /** Below the quarantine folder, with `/` between names, so that the folder itself can be moved. */
  to: string;
  keeper: string;
  /** The top folder of the file system that the file was on. */
  volume: string;
  bytes: number;
  contentId: string;
}

/** `moving` and `restoring` announce a step; `moved` and `restored` say where the file then was. */
export type JournalEvent = 'moving' | 'moved' | 'restoring' | 'restored';

export interface JournalEntry extends MoveRecord {
  /** The last event. */
  event: JournalEvent;
}

const EVENTS: unknown[] = ['moving', 'moved', 'restoring', 'restored'] satisfies JournalEvent[];
const TEXT_FIELDS = ['id', 'from', 'to', 'keeper', 'volume', 'contentId'] as const;
const NUMBER_FIELDS = ['bytes', 'accessedMs', 'modifiedMs', 'mode', 'uid', 'gid'] as const;
const NEWLINE = 0x0a;

/** The files that were moved, or about to be, and are not yet back. Oldest first. */
export async function readJournal(folder: string): Promise<JournalEntry[]> {
  const path = join(folder, JOURNAL_NAME);
  const refusal = (reason: string): Error => new VidtwinError('BAD_QUARANTINE', reason, { path });
  const unreadable = (error: unknown): never => {
    throw refusal(`the journal cannot be read: ${reasonOf(error)}`);
  };
  const text = (await unlessMissing(readFile(fsPath(path), 'utf8')).catch(unreadable)) ?? '';
  if (text.includes('{\0"\0')) throw refusal('the journal was saved as UTF-16; save it as UTF-8');
  const entries = new Map<string, JournalEntry>();
  for (const [index, line] of text.split('\n').entries()) {
    const record = parseLine(line);
    if (!record) continue;
    if (Number(record.version) > JOURNAL_VERSION) {
      throw refusal(`the journal has format ${record.version}, from a newer vidtwin; upgrade vidtwin`);
    }
    if (!EVENTS.includes(record.event) || (record.event === 'moving' && !isSound(record, folder))) {
      throw refusal(`line ${index + 1} of the journal is not a valid record; mend or remove that line`);
    }
    const entry = record.event === 'moving' ? record : entries.get(record.id);
    if (entry) entries.set(record.id, { ...entry, event: record.event });
  }
  return [...entries.values()].filter(({ event }) => event !== 'restored');
}

export async function appendToJournal(
  folder: string,
  event: JournalEvent,
  fields: MoveRecord | Pick<MoveRecord, 'id'>,
): Promise<void> {
  const line = JSON.stringify({ version: JOURNAL_VERSION, event, at: new Date().toISOString(), ...fields });
  const journal = await open(fsPath(join(folder, JOURNAL_NAME)), 'a+');
  try {
    const { size } = await journal.stat();
    const isTorn = size > 0 && (await journal.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] !== NEWLINE;
    await journal.appendFile(`${isTorn ? '\n' : ''}${line}\n`);
    // An outcome that is lost can be worked out again from the disk. An announcement cannot.
    if (event === 'moving' || event === 'restoring') await journal.sync();
    if (size === 0) await syncFolder(folder);
  } finally {
    await journal.close();
  }
}

/** A line torn by a kill or a full disk announced a step that was never taken, so it is passed over. */
function parseLine(line: string): (JournalEntry & { version: number }) | undefined {
  try {
    return JSON.parse(line.trim()) as JournalEntry & { version: number };
  } catch {
    return undefined;
  }
}

function isSound(record: MoveRecord, folder: string): boolean {
  return (
    TEXT_FIELDS.every((name) => typeof record[name] === 'string' && !record[name].includes('\0')) &&
    NUMBER_FIELDS.every((name) => typeof record[name] === 'number') &&
    /^[\w-]+$/.test(record.id) &&
    isAbsolute(record.from) &&
    isWithin(join(folder, record.to), folder)
  );
}
