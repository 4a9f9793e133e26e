import { createHash, type Hash } from 'node:crypto';
import { readAt, withRegularFile } from '../../files/content-id.js';
import { throwIfCancelled } from '../../util/errors.js';
import type { Range } from '../../util/range.js';
import { quantile } from '../../util/statistics.js';
import type { Source } from './source.js';

/** What can be learnt from end to end with no decoding. */

/** Equal for two tracks with the same packets over the same length of time. */
export interface TrackDigest {
  digest: string;
  seconds: number;
}

const CHUNK_BYTES = 4 * 1024 * 1024;
/** A second is quiet when most of its packets are this much smaller than those of the seconds on both sides. */
const QUIET = { share: 0.25, aroundSeconds: 6 };

export function haveSameBytes(
  a: string,
  b: string,
  signal: AbortSignal | undefined,
  onShare: (share: number) => void,
): Promise<boolean> {
  return withRegularFile(a, (one, bytes) =>
    withRegularFile(b, async (other, otherBytes) => {
      for (let at = 0; at < bytes && bytes === otherBytes; at += CHUNK_BYTES) {
        throwIfCancelled(signal, a);
        const [x, y] = await Promise.all([one, other].map((file) => readAt(file, at, CHUNK_BYTES)));
        if (!x.equals(y)) return false;
        onShare(at / bytes);
      }
      return bytes === otherBytes;
    }),
  );
}

class OtherPackets extends Error {}

/** For each file, the video track and then each sound track. Nothing comes back, at once, if the first frames differ. */
export async function digestTracks(
  sources: Source[],
  onShare: (share: number) => void,
): Promise<TrackDigest[][] | undefined> {
  const firsts = new Set<string>();
  const digestsOf = async ({ decoder, hash }: Source): Promise<TrackDigest[]> => {
    const tracks: { digest: Hash; first: number; last: number }[] = [];
    await decoder.listPackets(({ stream, seconds, digest }) => {
      if (stream === 0 && !tracks[0]) firsts.add(digest);
      if (firsts.size > 1) throw new OtherPackets();
      const track = (tracks[stream] ??= { digest: createHash('sha256'), first: seconds, last: seconds });
      track.digest.update(digest);
      if (seconds > track.last) track.last = seconds;
      if (stream === 0) onShare(seconds / hash.durationSeconds);
    });
    return Array.from({ length: 1 + hash.audioTracks }, (_, i) => ({
      digest: tracks[i]?.digest.digest('hex') ?? '',
      seconds: tracks[i] ? tracks[i].last - tracks[i].first : 0,
    }));
  };
  const results = await Promise.allSettled(sources.map(digestsOf));
  const failure = results.find((result) => result.status === 'rejected' && !(result.reason instanceof OtherPackets));
  if (failure?.status === 'rejected') throw failure.reason;
  return firsts.size > 1
    ? undefined
    : results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}

/** Where the packets shrink or stop for a while, as they do when the picture is frozen or black. */
export function quietStretches(source: Source): Promise<Range[]> {
  return source.once('quiet', async () => {
    const { durationSeconds } = source.hash;
    // The logarithm keeps a key frame from hiding the empty frames around it.
    const [logs, counts] = [0, 1].map(() => new Float32Array(Math.ceil(durationSeconds)));
    await source.decoder.listPackets(({ stream, seconds, bytes }) => {
      if (stream !== 0 || !(seconds >= 0 && seconds < logs.length)) return;
      logs[Math.floor(seconds)] += Math.log(bytes + 1);
      counts[Math.floor(seconds)]++;
    });
    const sizes = logs.map((total, i) => (counts[i] ? Math.exp(total / counts[i]) : 0));
    const around = (from: number): number =>
      quantile(sizes.subarray(Math.max(from, 0), from + QUIET.aroundSeconds), 0.75);
    return [...sizes.keys()]
      .filter((i) => sizes[i] < QUIET.share * Math.min(around(i - QUIET.aroundSeconds), around(i + 1)))
      .map((i) => ({ start: i, end: i + 1 }));
  });
}
