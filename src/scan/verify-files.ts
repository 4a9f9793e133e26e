import { checkPath } from '../util/arguments.js';
import { VidtwinError } from '../util/errors.js';
import type { Inspection } from '../verify/inspector.js';
import { hashFiles } from './hash-files.js';
import type { HashFilesOptions } from './options.js';
import { verifyPairs } from './verify-pairs.js';

/** Reads two files from end to end, and says what each has that the other lacks. The result is cached. */
export async function verifyFiles(a: string, b: string, options: HashFilesOptions = {}): Promise<Inspection> {
  const outcomes = await hashFiles([checkPath('a', a), checkPath('b', b)], { ...options, parts: false });
  const hashes = [a, b].map((path) => {
    const outcome = outcomes.get(path)!;
    if (outcome instanceof VidtwinError) throw outcome;
    return outcome;
  });
  const [result] = await verifyPairs([[hashes[0], hashes[1]]], options);
  if (result instanceof VidtwinError) throw result;
  return result;
}
