import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { Report } from '../../report/report.js';
import { warnerOf, type ScanProgress } from '../../scan/options.js';
import { DEFAULT_HOST, shownHost, type Address } from '../address.js';
import { createApp } from './http/app.js';
import { loadAssets } from './http/assets.js';
import { newToken } from './http/guard.js';
import type { WorkOptions } from './review.js';
import { Session, type Source } from './session.js';

export interface ReviewOptions extends WorkOptions, Address {
  /** Without it, the page offers no rescan. */
  source?: Source;
}

/** The page's server. It starts before the scan, which tells it how far it is and then what it found. */
export interface ReviewServer {
  url: string;
  /** The address that it listens on, which a name has been looked up for. */
  address: string;
  showProgress: (progress: ScanProgress) => void;
  showReport: (report: Report) => Promise<void>;
  showFailure: (message: string) => void;
  /** Cancels what is under way, and waits until it has stopped. */
  close: () => Promise<void>;
}

export async function startReview(options: ReviewOptions): Promise<ReviewServer> {
  const [token, assets, session] = [newToken(), await loadAssets(), new Session(options)];
  const app = createApp({ token, assets, session, address: options, warn: warnerOf(options) });
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void listener(request, response));
  await once(server.listen(options.port ?? 0, options.host ?? DEFAULT_HOST), 'listening');
  const { address, port } = server.address() as AddressInfo;
  return {
    url: `http://${shownHost(options, port)}/${token}/`,
    address,
    showProgress: (progress) => session.showProgress(progress),
    showReport: (report) => session.showReport(report),
    showFailure: (message) => session.showFailure(message),
    close: async () => {
      server.close();
      server.closeAllConnections();
      await session.tasks.cancel();
    },
  };
}
