import { printable } from '../../../util/terminal.js';
import type { BulkPreview } from '../../api/index.js';
import { acceptedFor } from '../catalog/assess.js';
import { excerptOf, FileTally } from '../catalog/filter.js';
import type { KnownFolder } from '../catalog/group.js';
import { isMovable, movableIn, totalsOf, type Selection } from '../catalog/selection.js';

/** As many as fit in a dialog. */
const FOLDERS_SHOWN = 6;

/** What "Move all that are safe" would try, from what is known without reading any file. */
export function previewBulkMove(selections: Selection[], revision: number): BulkPreview {
  const byFolder = new Map<KnownFolder, FileTally>();
  let [unchecked, acceptsPicture] = [0, false];
  for (const { group, undecided } of movableIn(selections)) {
    for (const { member, assessment } of undecided) {
      const { file, listed } = member;
      if (!byFolder.has(file.folder)) byFolder.set(file.folder, new FileTally());
      byFolder.get(file.folder)!.add(file, listed.bytes);
      if (assessment.standing === 'unchecked') unchecked++;
      acceptsPicture ||= assessment.standing !== 'identical' && acceptedFor(member, group).length > 0;
    }
  }
  const [{ movable }, staying] = [totalsOf(selections), new FileTally()];
  for (const { undecided } of selections) {
    for (const copy of undecided) if (!isMovable(copy)) staying.add(copy.member.file, copy.member.listed.bytes);
  }
  const folders = [...byFolder]
    .map(([folder, tally]) => ({ folder: printable(folder.path), ...tally }))
    .sort((a, b) => b.bytes - a.bytes);
  return { revision, movable, unchecked, staying, acceptsPicture, folders: excerptOf(folders, FOLDERS_SHOWN) };
}
