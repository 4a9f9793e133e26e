import { sep } from 'node:path';

/** Where sync programs keep old versions and unfinished transfers. Each is a pattern for the last names of a path. */
export const SYNC_VERSION_FOLDERS = [
  ...['\\.stversions', '\\.sync/Archive', '\\.Sync(?:Archive|Trash)', '\\.dropbox\\.cache', 'files_versions'],
  ...['\\.debris', 'SyncDebris', '\\.tmp\\.drive(?:up|down)load', 'OneDriveTemp', '_gsdata_'],
  ...['\\.SynologyWorkingDirectory', '\\.qsync'],
];
const TRASH_FOLDERS = [
  '\\.Trash(?:es|-\\d+)?',
  '\\.local/share/Trash',
  '\\$RECYCLE\\.BIN',
  '[#@.]recycle',
  'files_trashbin',
];
const SNAPSHOT_FOLDERS = ['System Volume Information', '[#.]snapshots?', '@Recently-Snapshot', '\\.zfs'];
const THUMBNAIL_FOLDERS = ['@eaDir', '\\.@__thumb'];

const SYSTEM_FOLDER = new RegExp(
  `/(?:${[...TRASH_FOLDERS, ...SYNC_VERSION_FOLDERS, ...SNAPSHOT_FOLDERS, ...THUMBNAIL_FOLDERS].join('|')})$`,
  'i',
);

/** Such a folder holds copies that vanish by themselves and that nobody tidies by hand, so a walk passes over it. */
export function isSystemFolder(path: string): boolean {
  return SYSTEM_FOLDER.test(path.replaceAll(sep, '/'));
}
