import { contentIdOf, withRegularFile } from '../../files/content-id.js';
import { modifiedMsOf, stateOf, statPath } from '../../files/file-state.js';
import { isThin, methodOf } from '../../fingerprint/fingerprint-format.js';
import type { HashSettings } from '../../fingerprint/options.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { createQueue, FILE_CALLS_AT_ONCE } from '../../util/concurrency.js';
import type { Inspection } from '../../verify/inspector.js';
import { inspectionSchema } from '../inspection-schema.js';
import { faultOf, hashFromText, hashToText, replySchema, VERSIONS, type Request } from '../protocol.js';
import type { Attempt } from './dispatcher.js';
import type { Link } from './link.js';

/** Warns of each topic once, since a worker with a wrong root is wrong about every file. */
export type WarnOnce = (message: string, topic?: string) => void;

const readers = createQueue(FILE_CALLS_AT_ONCE);

/** Has a worker hash a file, and takes the hash only if it is of these very bytes. */
export async function hashOn(
  link: Link,
  path: string,
  settings: HashSettings,
  warnOnce: WarnOnce,
): Promise<Attempt<VideoHash>> {
  const identify = (): Promise<{ bytes: number; contentId: string }> =>
    withRegularFile(path, async (file, bytes) => ({ bytes, contentId: await contentIdOf(file, bytes) }));
  const { bytes, contentId } = await readers(identify, path, undefined);
  const request: Request = { kind: 'hash', place: link.placeOf(path), bytes, contentId, settings };
  return ask(link, request, warnOnce, (result) => {
    const hash = hashFromText(result);
    if (hash.bytes !== bytes || hash.contentId !== contentId) throw new Error('the hash is of another file');
    if (methodOf(hash.fingerprint) !== VERSIONS.method) throw new Error('the hash is of another method');
    const isTooThin = isThin(hash.fingerprint) && !settings.thin;
    if (isTooThin || (hash.timeline !== undefined) !== settings.parts) throw new Error('the hash is of other settings');
    return { ...hash, path };
  });
}

export async function lookOn(link: Link, a: VideoHash, b: VideoHash, warnOnce: WarnOnce): Promise<Attempt<Inspection>> {
  const [first, second] = await Promise.all(
    [a, b].map(async (hash) => {
      const modifiedMs = modifiedMsOf(stateOf(await statPath(hash.path)));
      return { place: link.placeOf(hash.path), hash: hashToText(hash), modifiedMs };
    }),
  );
  const request: Request = { kind: 'look', a: first, b: second };
  const attempt = await ask(link, request, warnOnce, (result) => inspectionSchema.parse(result));
  // A verified pair lets a file be moved, so that is never taken on another machine's word.
  return attempt.status === 'done' && attempt.result.verified ? { status: 'failed' } : attempt;
}

async function ask<T>(
  link: Link,
  request: Request,
  warnOnce: WarnOnce,
  validate: (result: unknown) => T,
): Promise<Attempt<T>> {
  const answer = await link.ask(request);
  if (answer === undefined) return { status: 'failed' };
  const worker = `worker ${link.offer.name}`;
  try {
    const reply = replySchema.parse(answer);
    if (reply.status === 'done') return { status: 'done', result: validate(reply.result) };
    if (reply.status === 'unreached') {
      warnOnce(`${worker} leaves files to other machines, such as ${reply.reason}`, `${worker} unreached`);
    }
    return { status: reply.status };
  } catch (error) {
    warnOnce(`${worker} sent a bad result, so this machine does that work: ${faultOf(error)}`, `${worker} bad`);
    return { status: 'failed' };
  }
}
