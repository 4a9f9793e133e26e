import type { Action, ActionResult } from '../api.js';

const NOT_RUNNING = 'vidtwin is no longer running. Start "vidtwin review" again and open the new address.';

/** Paths are relative, so that each request carries the token that is in the page's address. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(path, init).catch((cause: unknown) => {
    throw init.signal?.aborted ? cause : new Error(NOT_RUNNING, { cause });
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export async function getJson<T>(path: string, signal?: AbortSignal): Promise<T> {
  return (await (await request(path, { signal })).json()) as T;
}

export async function sendAction(action: Action): Promise<ActionResult> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(action) };
  return (await (await request('api/actions', init)).json()) as ActionResult;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
