import { useLayoutEffect, useState } from 'preact/hooks';
import { getJson, messageOf } from './client.js';

export interface Loaded<T> {
  /** The latest answer. It stays while the next is on its way, so that the page does not flicker. */
  data?: T;
  /** The path that `data` or `error` is the answer to. */
  path?: string;
  error?: string;
  /** Whether the answer is to what is now asked. */
  isCurrent: boolean;
  retry: () => void;
}

/** Fetches `path`, and again when it or `revision` changes. Only the latest request counts. */
export function useJson<T>(path: string | undefined, revision?: number): Loaded<T> {
  const [answer, setAnswer] = useState<{ data?: T; path?: string; error?: string; revision?: number }>({});
  const [attempt, setAttempt] = useState(0);
  // An ordinary effect waits for the next paint, and a view is a chain of several requests.
  useLayoutEffect(() => {
    if (path === undefined) return undefined;
    const cancel = new AbortController();
    getJson<T>(path, cancel.signal).then(
      (data) => cancel.signal.aborted || setAnswer({ data, path, revision }),
      (error) => cancel.signal.aborted || setAnswer({ error: messageOf(error), path, revision }),
    );
    return () => cancel.abort();
  }, [path, revision, attempt]);
  const isCurrent = answer.path === path && answer.revision === revision;
  return { ...answer, isCurrent, retry: () => setAttempt(attempt + 1) };
}
