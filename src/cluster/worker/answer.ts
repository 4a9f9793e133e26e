import { hashSettings } from '../../fingerprint/options.js';
import type { Tools } from '../local-tools.js';
import { faultOf, hashFromText, hashToText, MOST_REASON_CHARACTERS, requestSchema, type Reply } from '../protocol.js';
import type { Claim, Roots } from './roots.js';

export interface Workplace {
  roots: Roots;
  tools: Tools;
  /** Called for each job that was done. */
  onDone?: (job: { kind: 'hash' | 'look'; paths: string[] }) => void;
}

interface Work {
  kind: 'hash' | 'look';
  claims: Claim[];
  run(paths: string[]): Promise<unknown>;
}

/** Does one job. It never rejects: whatever goes wrong is the reply. */
export async function answer(data: unknown, { roots, tools, onDone }: Workplace, signal: AbortSignal): Promise<Reply> {
  let status: 'failed' | 'unreached' = 'failed';
  try {
    const work = workOf(data, tools, signal);
    status = 'unreached';
    const files = await Promise.all(work.claims.map((claim) => roots.prove(claim)));
    status = 'failed';
    const paths = files.map(({ path }) => path);
    const result = await work
      .run(paths)
      .finally(() => Promise.all(work.claims.map(({ place }, i) => roots.checkUnchanged(place, files[i]))));
    onDone?.({ kind: work.kind, paths });
    return { status: 'done', result };
  } catch (error) {
    return { status, reason: faultOf(error).slice(0, MOST_REASON_CHARACTERS) };
  }
}

function workOf(data: unknown, tools: Tools, signal: AbortSignal): Work {
  const request = requestSchema.parse(data);
  if (request.kind === 'hash') {
    const settings = hashSettings(request.settings);
    const run: Work['run'] = async ([path]) => hashToText(await tools.hasher.hash(path, settings, signal));
    return { kind: 'hash', claims: [request], run };
  }
  const sides = [request.a, request.b].map((side) => ({ ...side, hash: hashFromText(side.hash) }));
  return {
    kind: 'look',
    claims: sides.map(({ hash: { bytes, contentId }, ...side }) => ({ ...side, bytes, contentId })),
    run(paths) {
      // The path inside a hash is never used: only a proven one is.
      const [a, b] = sides.map(({ hash }, i) => ({ ...hash, path: paths[i] }));
      return tools.inspector.inspect(a, b, 'look', { signal });
    },
  };
}
