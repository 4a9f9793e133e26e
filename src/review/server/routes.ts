import type { IncomingMessage, ServerResponse } from 'node:http';
import { json as readJson } from 'node:stream/consumers';
import type { Actions } from './actions.js';
import type { Action } from '../api.js';
import type { Content } from './assets.js';
import type { Catalog } from './catalog.js';
import { found, HttpError } from './http-error.js';
import type { Pictures } from './pictures.js';
import { sendVideo, withScannedFile } from './send-video.js';

export interface Results {
  catalog: Catalog;
  actions: Actions;
  pictures: Pictures;
}

export interface Exchange {
  route: string;
  query: URLSearchParams;
  request: IncomingMessage;
  response: ServerResponse;
  /** Aborts when the browser stops waiting. */
  signal: AbortSignal;
}

/** Room for the ids of a group of 100,000 copies. */
const ACTION_LIMIT_BYTES = 1024 * 1024;

/** Answers a request about a finished scan. Resolves to nothing when it has sent the answer itself. */
export async function answer(exchange: Exchange, results: Results): Promise<Content | undefined> {
  const { route, query, request } = exchange;
  const { catalog, actions } = results;
  const [, list, id] = /^(api\/\w+|\w+)(?:\/(\d+))?$/.exec(route) ?? [];
  const search = query.get('search') ?? '';
  switch (`${request.method === 'HEAD' ? 'GET' : request.method} ${list}${id === undefined ? '' : '/:id'}`) {
    case 'GET api/groups':
      return json(catalog.groupRows(search));
    case 'GET api/groups/:id':
      return json(catalog.groupView(found(catalog.groups[Number(id)], 'group')));
    case 'GET api/hosts':
      return json(catalog.hostRows(search));
    case 'GET api/hosts/:id':
      return json(await catalog.hostView(Number(id)));
    case 'GET api/skipped':
      return json(catalog.skipped(search));
    case 'POST api/actions':
      return json(await actions.perform(await readAction(request)));
    case 'GET video/:id':
    case 'GET thumbnail/:id':
    case 'GET preview/:id':
      return media(list, Number(id), exchange, results);
    default:
      throw new HttpError(404, 'There is no such page.');
  }
}

export function json(value: unknown): Content {
  return { type: 'application/json', body: JSON.stringify(value) };
}

async function media(kind: string, id: number, exchange: Exchange, results: Results): Promise<Content | undefined> {
  const { query, request, response, signal } = exchange;
  const video = await results.catalog.video(id);
  if (video.offline || video.undecodable) throw new HttpError(404, 'This file has no pictures to show.');
  if (kind === 'video') return void (await sendVideo(video, request, response));
  const at = Number(query.get('at') ?? NaN);
  if (!(at >= 0 && at <= video.durationSeconds)) throw new HttpError(400, 'That moment is outside the video.');
  return withScannedFile(video, async () =>
    kind === 'thumbnail'
      ? { type: 'image/jpeg', body: await results.pictures.thumbnail(video, at, signal) }
      : { type: 'video/mp4', body: await results.pictures.preview(video, at, signal) },
  );
}

async function readAction(request: IncomingMessage): Promise<Action> {
  if (!(Number(request.headers['content-length']) <= ACTION_LIMIT_BYTES)) {
    throw new HttpError(413, 'An action must state its length, and be short.');
  }
  const body = ((await readJson(request).catch(() => undefined)) ?? {}) as Record<string, unknown>;
  const { action, group, file, files, isConfirmed = false } = body;
  const ids = action === 'quarantine' ? files : [file];
  const hasIds = Array.isArray(ids) && ids.length > 0 && [group, ...(ids as unknown[])].every(Number.isInteger);
  const isKnown = ['keep', 'ignore', 'restore', 'quarantine'].some((name) => name === action);
  if (action === 'undo' || (isKnown && hasIds && typeof isConfirmed === 'boolean')) return body as Action;
  throw new HttpError(400, 'That is not an action.');
}
