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

export async function postJson<T>(path: string, value: object = {}): Promise<T> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
  return (await (await request(path, init)).json()) as T;
}

/** Leaves out the fields that are undefined or empty. */
export function withQuery(path: string, fields: object): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== '');
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
