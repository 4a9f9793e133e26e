import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { PlanOptions } from '../../cleanup/index.js';
import { VidtwinError } from '../../util/errors.js';
import type { HashOptions } from '../../fingerprint/options.js';
import { hashFiles } from '../../scan/hash-files.js';
import { warnerOf, type ScanProgress } from '../../scan/options.js';
import type { Report } from '../../report/report.js';
import { printable } from '../../util/terminal.js';
import { Actions } from './actions.js';
import type { Status } from '../api.js';
import { loadAssets, type Content } from './assets.js';
import { Catalog, nameOf } from './catalog.js';
import { admit, newToken, SAFETY_HEADERS } from './guard.js';
import { HttpError } from './http-error.js';
import { Pictures } from './pictures.js';
import { answer, json, type Results } from './routes.js';

export interface ReviewOptions extends Omit<PlanOptions, 'keep' | 'onProgress'>, HashOptions {
  /** Default: any free one. */
  port?: number;
}

/** The page's server. It starts before the scan, which tells it how far it is and then what it found. */
export interface ReviewServer {
  url: string;
  showProgress: (progress: ScanProgress) => void;
  showReport: (report: Report) => void;
  showFailure: (message: string) => void;
  /** Waits for an action that is under way. */
  close: () => Promise<void>;
}

export async function startReview(options: ReviewOptions): Promise<ReviewServer> {
  const [token, assets] = [newToken(), await loadAssets()];
  let status: Status = { phase: 'scanning', step: 'walking', done: 0, total: 0 };
  let results: Results | undefined;

  const respond = async (request: IncomingMessage, response: ServerResponse): Promise<Content | undefined> => {
    const { route, query } = admit(request, token);
    if (route === undefined) return void response.writeHead(308, { Location: `/${token}/` }).end();
    if (assets.has(route)) return assets.get(route);
    if (route === 'api/status') return json(results?.actions.status() ?? status);
    if (!results) throw new HttpError(409, 'The scan has not finished.');
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    return answer({ route, query, request, response, signal: gone.signal }, results);
  };
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.setHeader(name, value);
    respond(request, response).then(
      (content) => content && send(response, 200, content),
      (error: Error) => sendFailure(response, error, warnerOf(options)),
    );
  });
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    showProgress: ({ phase, done, total, path }) => {
      status = { phase: 'scanning', step: phase, done, total, name: path && nameOf(path) };
    },
    showReport: (report) => {
      const catalog = new Catalog(report, (paths) => hashFiles(paths, { ...options, parts: false }));
      results = { catalog, actions: new Actions(catalog, options), pictures: new Pictures(options.ffmpeg) };
    },
    showFailure: (message) => (status = { phase: 'failed', message: printable(message) }),
    close: async () => {
      server.close();
      server.closeAllConnections();
      await results?.actions.finished();
    },
  };
}

function send(response: ServerResponse, status: number, { type, body }: Content): void {
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
}

function sendFailure(response: ServerResponse, error: Error, warn: (message: string) => void): void {
  // Browsers hang up on videos all the time.
  if (response.headersSent || response.destroyed) return void response.destroy();
  const isExpected = error instanceof HttpError || error instanceof VidtwinError;
  if (!isExpected) warn(`the review page met an unexpected error: ${error.stack}`);
  const status = error instanceof HttpError ? error.status : isExpected ? 422 : 500;
  send(response, status, { type: 'text/plain; charset=utf-8', body: printable(error.message) });
}
