import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono } from 'hono';
import { VidtwinError } from '../../../util/errors.js';
import { printable } from '../../../util/terminal.js';
import type { Address } from '../../address.js';
import { HttpError } from '../http-error.js';
import type { Session } from '../session.js';
import type { Asset } from './assets.js';
import { admit, SAFETY_HEADERS } from './guard.js';
import { mediaRoutes } from './media-routes.js';
import { apiRoutes } from './routes.js';

export type Routes = Hono<{ Bindings: HttpBindings }>;

interface AppParts {
  token: string;
  address: Address;
  assets: Asset[];
  session: Session;
  warn: (message: string) => void;
}

/** Every route lies below the token, behind the guard. */
export function createApp({ token, address, assets, session, warn }: AppParts): Routes {
  const app: Routes = new Hono();
  app.use(async ({ env: { incoming, outgoing } }, next) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) outgoing.setHeader(name, value);
    admit(incoming, token, address);
    await next();
  });
  app.get(`/${token}`, (c) => c.redirect(`/${token}/`, 308));
  for (const { route, type, body } of assets) {
    app.get(`/${token}${route}`, (c) => c.body(body, 200, { 'Content-Type': type }));
  }
  app.route(`/${token}/api`, apiRoutes(session));
  app.route(`/${token}`, mediaRoutes(session));
  app.notFound((c) => c.text('There is no such page.', 404));
  app.onError((error, c) => {
    const { outgoing } = c.env;
    // Browsers hang up on videos all the time.
    if (outgoing.headersSent || outgoing.destroyed) {
      outgoing.destroy();
      return RESPONSE_ALREADY_SENT;
    }
    const isExpected = error instanceof HttpError || error instanceof VidtwinError;
    if (!isExpected) warn(`the review page met an unexpected error: ${error.stack}`);
    return c.text(printable(error.message), error instanceof HttpError ? error.status : isExpected ? 422 : 500);
  });
  return app;
}
