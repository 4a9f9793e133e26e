import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { startReview } from '../../dist/review/server/server.js';
import { scan } from '../../dist/scan/scan.js';
import { newQuarantine } from '../cleanup/trees.js';
import { videoFolder } from '../cleanup/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const cache = join(scratchFolder(), 'cache.sqlite');

/** A server whose scan has not ended. It stops with the test. */
export async function waitingServer(t, given = {}) {
  const [decisions, choices] = ['decisions', 'review'].map((name) => join(scratchFolder(), `${name}.sqlite`));
  const options = { cache, quarantine: newQuarantine(), decisions, choices, ...given };
  const server = await startReview(options);
  t.after(server.close);
  return { server, options, url: server.url, quarantine: options.quarantine };
}

/** A server for a report. Given an earlier server's options, it is that one after a restart. */
export async function serving(t, report, options) {
  const waiting = await waitingServer(t, options);
  await waiting.server.showReport(report);
  return waiting;
}

/** A server for a real scan of the videos that `videoFolder` makes of `entries`. */
export async function served(t, entries, scanOptions = () => ({})) {
  const folder = await videoFolder(...entries);
  const rescan = (run) => scan([folder.root], { ...waiting.options, ...scanOptions(folder), ...run });
  const waiting = await waitingServer(t, { source: { kind: 'scan', scan: rescan } });
  const report = await rescan();
  await waiting.server.showReport(report);
  return { ...folder, ...waiting, report, rescan };
}

/** Unlike `fetch`, this sends the path and the headers exactly as given. */
export async function ask(url, route, { body, path = new URL(url).pathname + route, ...options } = {}) {
  const [response] = await once(request(url, { agent: false, ...options, path }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

export function post(url, body, headers = { Origin: new URL(url).origin }, route = 'api/actions') {
  return ask(url, route, { method: 'POST', headers, body });
}

export const get = async (url, route) => jsonOf(await ask(url, route));
export const act = async (url, action) => jsonOf(await post(url, JSON.stringify({ group: 0, ...action })));

export async function idsByName(url) {
  return Object.fromEntries((await get(url, 'api/groups/0')).copies.map(({ name, id }) => [name, id]));
}

function jsonOf({ status, body }) {
  assert.equal(status, 200, String(body));
  return JSON.parse(body);
}
