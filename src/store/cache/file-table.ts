import type { Database, Statement } from 'better-sqlite3';
import { timesBeforeMove, type FileState, type FoundFile } from '../../files/file-state.js';
import { fsPath, pathFromBytes } from '../../files/raw-path.js';

/** One file's bytes, under whatever names. Hashes and failures belong to this, so that they follow a move. */
export interface Content {
  id: bigint;
  contentId: string;
}

export interface CachedFile extends FoundFile {
  content: Content;
  /** Its content turned up under another name while this one was missing. */
  isMoved: boolean;
  /** Of every byte. Kept only for files that cannot be decoded. */
  digest: string | undefined;
}

type FileRow = [string | Buffer, bigint, string, bigint, bigint, bigint, bigint, bigint, bigint, string | null];

const SELECT_FILES = `
  SELECT path, id, content_id, device, inode, bytes, files.modified_ns, changed_ns, moved, digest
  FROM files JOIN contents ON id = content`;

/** Which path holds which content. Paths are stored as text, or as a blob when they are not UTF-8. */
export class FileTable {
  readonly #at: Statement<unknown[], FileRow>;
  readonly #holding: Statement<unknown[], FileRow>;
  readonly #all: Statement<[], FileRow>;
  readonly #anyAlike: Statement;
  readonly #alike: Statement<unknown[], bigint>;
  readonly #hasContent: Statement;
  readonly #addContent: Statement;
  readonly #link: Statement;
  readonly #confirm: Statement;
  readonly #markMoved: Statement;
  readonly #setDigest: Statement;

  constructor(database: Database) {
    const select = (where: string): Statement<unknown[], FileRow> =>
      database.prepare<unknown[], FileRow>(`${SELECT_FILES} ${where}`).raw().safeIntegers();
    this.#at = select('WHERE path = ?');
    const sameTime = 'contents.modified_ns BETWEEN :earliestNs AND :latestNs';
    this.#holding = select(`WHERE content_id = :contentId AND ${sameTime} AND NOT moved`);
    this.#all = select('ORDER BY path');
    this.#anyAlike = database.prepare(`SELECT 1 FROM contents WHERE bytes = :bytes AND ${sameTime}`);
    this.#alike = database
      .prepare<unknown[], bigint>(
        `SELECT id FROM contents WHERE content_id = :contentId AND ${sameTime} ORDER BY modified_ns DESC, id DESC`,
      )
      .pluck()
      .safeIntegers();
    this.#hasContent = database.prepare('SELECT 1 FROM contents WHERE id = :id AND content_id = :contentId');
    this.#addContent = database.prepare('INSERT INTO contents (content_id, bytes, modified_ns) VALUES (?, ?, ?)');
    this.#link = database.prepare(
      `REPLACE INTO files (path, content, device, inode, modified_ns, changed_ns)
       VALUES (:path, :id, :device, :inode, :modifiedNs, :changedNs)`,
    );
    const unchanged = 'path = :path AND modified_ns = :modifiedNs AND changed_ns = :changedNs';
    this.#confirm = database.prepare(`UPDATE files SET device = :device, inode = :inode, moved = 0 WHERE ${unchanged}`);
    this.#markMoved = database.prepare(`UPDATE files SET moved = 1 WHERE ${unchanged}`);
    this.#setDigest = database.prepare(`UPDATE files SET digest = :digest WHERE ${unchanged}`);
  }

  at(path: string): CachedFile | undefined {
    const row = this.#at.get(fsPath(path));
    return row && fileOf(row);
  }

  all(): CachedFile[] {
    return this.#all.all().map(fileOf);
  }

  /** Whether a file in this state may be a known one that has moved, and so is worth sampling. */
  mayKnow({ bytes, modifiedNs }: FileState): boolean {
    return this.#anyAlike.get({ bytes, ...timesBeforeMove(modifiedNs) }) !== undefined;
  }

  /** What a file with these samples and this mtime was known as. */
  contentLike(contentId: string, { modifiedNs }: FileState): Content | undefined {
    const id = this.#alike.get({ contentId, ...timesBeforeMove(modifiedNs) });
    return id === undefined ? undefined : { id, contentId };
  }

  /** Every name under which such a file was seen, less those known to be old. */
  namesLike(contentId: string, { modifiedNs }: FileState): CachedFile[] {
    return this.#holding.all({ contentId, ...timesBeforeMove(modifiedNs) }).map(fileOf);
  }

  /** False when the cache was pruned, cleared or rebuilt since `content` was read. */
  has(content: Content): boolean {
    return this.#hasContent.get(content) !== undefined;
  }

  add(file: FoundFile, contentId: string): Content {
    const { lastInsertRowid } = this.#addContent.run(contentId, file.state.bytes, file.state.modifiedNs);
    const content = { id: BigInt(lastInsertRowid), contentId };
    this.link(file, content);
    return content;
  }

  link(file: FoundFile, content: Content): void {
    if (this.has(content)) this.#link.run({ ...columnsOf(file), id: content.id });
  }

  /** The file is still there and unchanged, though perhaps under new device and inode numbers. */
  confirm(file: FoundFile): void {
    this.#confirm.run(columnsOf(file));
  }

  markMoved(file: FoundFile): void {
    this.#markMoved.run(columnsOf(file));
  }

  setDigest(file: FoundFile, digest: string): void {
    this.#setDigest.run({ ...columnsOf(file), digest });
  }
}

function columnsOf({ path, state }: FoundFile): FileState & { path: string | Buffer } {
  return { ...state, path: fsPath(path) };
}

function fileOf([
  path,
  id,
  contentId,
  device,
  inode,
  bytes,
  modifiedNs,
  changedNs,
  moved,
  digest,
]: FileRow): CachedFile {
  return {
    path: typeof path === 'string' ? path : pathFromBytes(path),
    state: { device, inode, bytes: Number(bytes), modifiedNs, changedNs },
    content: { id, contentId },
    isMoved: moved !== 0n,
    digest: digest ?? undefined,
  };
}
