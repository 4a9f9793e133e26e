import { open, readFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { isWithin } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import { reasonOf, syncFolder, unlessMissing } from '../files/disk.js';
import { PRIVATE_FILE } from './attributes.js';
import { isSoundRecord, type MoveRecord } from './move-record.js';

export const JOURNAL_NAME = 'vidtwin-journal.jsonl';
const JOURNAL_VERSION = 2;

/** Each event, with the version that brought it. A word in -ing announces a step, and the others say how it ended. */
const EVENTS = { moving: 1, moved: 1, restoring: 1, restored: 1, completed: 2, purging: 2, purged: 2 };
export type JournalEvent = keyof typeof EVENTS;
export type FileEvent = Exclude<JournalEvent, 'completed'>;

/** The file's link is made, or its sidecars have followed it. */
export interface Completion {
  /** The kept copy's ctime afterwards, which a hard link changes. */
  keeperChangedNs?: string;
}

export interface JournalEntry extends MoveRecord {
  /** When the move began, in ISO 8601 form. */
  at: string;
  /** The last event that concerns the file itself. */
  event: FileEvent;
  completion?: Completion;
}

type Line = MoveRecord & Completion & { version: number; event: JournalEvent; at: string };

const NEWLINE = 0x0a;

/** Every move that the journal tells of, oldest first. */
export async function readJournal(folder: string): Promise<JournalEntry[]> {
  const path = join(folder, JOURNAL_NAME);
  const refusal = (reason: string): Error => new VidtwinError('BAD_QUARANTINE', reason, { path });
  const unreadable = (error: unknown): never => {
    throw refusal(`the journal cannot be read: ${reasonOf(error)}`);
  };
  const text = (await unlessMissing(readFile(fsPath(path), 'utf8')).catch(unreadable)) ?? '';
  if (text.includes('{\0"\0')) throw refusal('the journal was saved as UTF-16; save it as UTF-8');
  const entries = new Map<string, JournalEntry>();
  for (const [index, line] of text.split('\n').map(parseLine).entries()) {
    if (!line) continue;
    if (Number(line.version) > JOURNAL_VERSION) {
      throw refusal(`the journal has format ${line.version}, from a newer vidtwin; upgrade vidtwin`);
    }
    const { event, id, keeperChangedNs } = line;
    if (!Object.hasOwn(EVENTS, event) || (event === 'moving' && !isSound(line, folder))) {
      throw refusal(`line ${index + 1} of the journal is not a valid record; mend or remove that line`);
    }
    if (event === 'moving') entries.set(id, { ...line, event });
    const entry = entries.get(id);
    if (entry) Object.assign(entry, event === 'completed' ? { completion: { keeperChangedNs } } : { event });
  }
  return [...entries.values()];
}

/** The file was moved, or was about to be, and is neither back nor purged. */
export function isOpen({ event }: JournalEntry): boolean {
  return event !== 'restored' && event !== 'purged';
}

/** Resolves to the time that the line was given. */
export async function appendToJournal(
  folder: string,
  event: JournalEvent,
  fields: Pick<MoveRecord, 'id'> & Partial<MoveRecord> & Completion,
): Promise<string> {
  // The lowest version whose readers act rightly on the line, so that they refuse only the journals that they must.
  const version = (fields.link ?? fields.sidecars ?? fields.sidecarOf) ? JOURNAL_VERSION : EVENTS[event];
  const at = new Date().toISOString();
  const line = JSON.stringify({ version, event, at, ...fields });
  const journal = await open(fsPath(join(folder, JOURNAL_NAME)), 'a+', PRIVATE_FILE);
  try {
    const { size } = await journal.stat();
    const isTorn = size > 0 && (await journal.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] !== NEWLINE;
    await journal.appendFile(`${isTorn ? '\n' : ''}${line}\n`);
    // An outcome that is lost can be worked out again from the disk. An announcement cannot.
    if (event.endsWith('ing')) await journal.sync();
    if (size === 0) await syncFolder(folder);
    return at;
  } finally {
    await journal.close();
  }
}

/** A line torn by a kill or a full disk announced a step that was never taken, so it is passed over. */
function parseLine(line: string): Line | undefined {
  try {
    return JSON.parse(line.trim()) as Line;
  } catch {
    return undefined;
  }
}

function isSound(record: MoveRecord, folder: string): boolean {
  return isSoundRecord(record) && isAbsolute(record.from) && isWithin(join(folder, record.to), folder);
}
