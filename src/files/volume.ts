import { dirname } from 'node:path';
import { statPath } from './file-state.js';
import { realPath } from './paths.js';
import { ancestorsOf, namesIn, unlessMissing } from './disk.js';

/** The top folder of the file system that holds `path`. */
export async function volumeOf(path: string): Promise<string> {
  let top = await realPath(dirname(path));
  const device = await deviceOf(top);
  for (const folder of ancestorsOf(top)) {
    if ((await deviceOf(folder)) !== device) break;
    top = folder;
  }
  return top;
}

/** An unplugged drive leaves no folder, or an empty one. A file put there would be hidden when the drive returns. */
export async function isConnected(volume: string): Promise<boolean> {
  const names = await unlessMissing(namesIn(volume).catch(whenListingIsForbidden));
  if (names === undefined) return false;
  return (
    names.length > 0 || dirname(volume) === volume || (await deviceOf(volume)) !== (await deviceOf(dirname(volume)))
  );
}

function whenListingIsForbidden(error: NodeJS.ErrnoException): string[] {
  if (error.code === 'EACCES') return [];
  throw error;
}

async function deviceOf(folder: string): Promise<bigint> {
  return (await statPath(folder)).dev;
}
