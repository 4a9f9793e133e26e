import { setTimeout as sleep } from 'node:timers/promises';
import { Hono, type Context } from 'hono';
import { printable } from '../../../util/terminal.js';
import type { Action, ActionResult, Filter } from '../../api/index.js';
import { previewBulkMove } from '../actions/bulk.js';
import { previewPurge } from '../actions/put-back.js';
import { lookAround } from '../catalog/look-around.js';
import { excerptOf } from '../catalog/filter.js';
import { groupRow, groupView, hostRow, hostView, skippedNote, versionRow, versionView } from '../catalog/views.js';
import { HttpError } from '../http-error.js';
import type { Review } from '../review.js';
import { QUICK_MS, type Session } from '../session.js';
import type { Routes } from './app.js';
import * as requests from './requests.js';

export const ID = ':id{[0-9]+}';

/** Room for the ids of a group of 100,000 copies. */
const ACTION_LIMIT_BYTES = 1024 * 1024;
/** More than anyone reads. A search finds the rest. */
const LINES_SHOWN = 200;
const FOLDERS_SUGGESTED = 30;

export function apiRoutes(session: Session): Routes {
  const routes: Routes = new Hono();
  const get = (route: string, answer: (review: Review, c: Context) => unknown): void => {
    routes.get(route, async (c) => c.json((await answer(await session.review(), c)) as object));
  };
  const idOf = (c: Context): number => Number(c.req.param('id'));
  const idsOf = (c: Context): number[] => requests.parse(requests.rowsRequest, c.req.query()).ids;
  const filterOf = (c: Context): Filter => requests.parse(requests.filter, c.req.query());

  routes.get('/status', async (c) => c.json(await session.status()));
  get('/list', ({ lists }, c) => lists.listing(requests.parse(requests.listRequest, c.req.query())));
  get('/rows/groups', ({ catalog, surroundings }, c) => {
    const groups = idsOf(c).map((id) => catalog.group(id));
    void session.learn(lookAround(groups, surroundings));
    return groups.map(groupRow);
  });
  get('/rows/versions', ({ catalog }, c) => idsOf(c).map((id) => versionRow(catalog, id)));
  get('/rows/hosts', ({ catalog }, c) => idsOf(c).map((id) => hostRow(catalog, id)));
  get('/groups', ({ lists }, c) => lists.select(filterOf(c)).map(({ group }) => groupRow(group)));
  get('/hosts', ({ lists, catalog }, c) => lists.others(filterOf(c)).parts.map(({ id }) => hostRow(catalog, id)));
  get(`/groups/${ID}`, async (review, c) => {
    const group = review.catalog.group(idOf(c));
    await session.learn(lookAround([group], review.surroundings));
    return groupView(group);
  });
  get(`/versions/${ID}`, ({ catalog }, c) => versionView(catalog, idOf(c)));
  get(`/hosts/${ID}`, ({ catalog }, c) => hostView(catalog, idOf(c)));
  get('/skipped', ({ lists }, c) => lists.skipped(filterOf(c).search).map(skippedNote));
  get('/folders', ({ lists }, c) => lists.folders(filterOf(c).search).slice(0, FOLDERS_SUGGESTED).map(printable));
  get('/pairs', ({ lists }, c) => excerptOf(lists.pairs.list(lists.select(filterOf(c))), LINES_SHOWN));
  get('/bulk', ({ lists }, c) => previewBulkMove(lists.select(filterOf(c)), session.tasks.revision));
  get('/quarantine', async ({ quarantine }, c) => {
    // Another program may have changed it.
    if (session.tasks.pending.length === 0 && (await quarantine.refresh())) session.tasks.revision++;
    return excerptOf(quarantine.list(filterOf(c).search), LINES_SHOWN);
  });
  get('/purge', (review, c) => previewPurge(review, session.tasks.revision, c.req.raw.signal));

  routes.post('/actions', async (c) => {
    const [action, review] = [await readAction(c), await session.review()];
    const result = await session.perform(action, review);
    const { message, refusals = [], warnings = [], group = 'group' in action ? action.group : undefined } = result;
    const view = group === undefined ? undefined : groupView(review.catalog.group(group));
    const status = session.ready(await session.review());
    return c.json({ message, refusals, warnings, group: view, status } satisfies ActionResult);
  });
  // Browsers give up on an answer after minutes, and a bulk move can take hours.
  routes.post('/tasks', async (c) => {
    const [action, review] = [await readAction(c), await session.review()];
    if (requests.parse(requests.taskRequest, c.req.query()).scan !== review.scan) {
      throw new HttpError(409, 'There has been another scan since. Look again.');
    }
    const ended = session.perform(action, review).catch(() => {});
    await Promise.race([ended, sleep(QUICK_MS)]);
    return c.json(await session.status());
  });
  routes.post('/cancel', async (c) => {
    await session.tasks.cancel();
    return c.json(await session.status());
  });
  return routes;
}

async function readAction({ req }: Context): Promise<Action> {
  if (!(Number(req.header('Content-Length')) <= ACTION_LIMIT_BYTES)) {
    throw new HttpError(413, 'An action must state its length, and be short.');
  }
  return requests.parse(requests.action, await req.json().catch(() => undefined));
}
