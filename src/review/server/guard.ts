import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from './http-error.js';

const TOKEN_BYTES = 16;

export const SAFETY_HEADERS = {
  'Content-Security-Policy': [
    ...["default-src 'none'", "script-src 'self'", "style-src 'self'", "connect-src 'self'"],
    ...["img-src 'self' blob:", "media-src 'self' blob:", "base-uri 'none'", "form-action 'none'"],
    ...["frame-ancestors 'none'", "require-trusted-types-for 'script'"],
  ].join('; '),
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  // `no-referrer` would make some browsers send the page's own actions with `Origin: null`.
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

export function newToken(): string {
  return randomBytes(TOKEN_BYTES).toString('hex');
}

/**
 * Lets only the page itself in, and gives the request's path below the token. The token keeps out other users of the
 * machine, Host keeps out DNS rebinding, and Origin keeps out other sites. The token is in the path because a cookie
 * would be sent to every other server on 127.0.0.1 too.
 */
export function admit(request: IncomingMessage, token: string): { route: string | undefined; query: URLSearchParams } {
  const { host = '', origin } = request.headers;
  const ownHosts = ['127.0.0.1', 'localhost'].map((name) => new URL(`http://${name}:${request.socket.localPort}`).host);
  if (!ownHosts.includes(host)) throw new HttpError(403, 'This page answers only to the address that vidtwin printed.');
  const isReading = request.method === 'GET' || request.method === 'HEAD';
  if (origin === undefined ? !isReading : origin !== `http://${host}`) {
    throw new HttpError(403, 'This request did not come from the review page.');
  }
  const [, given = '', route, query] = /^\/([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/.exec(request.url ?? '') ?? [];
  const [offered, wanted] = [Buffer.from(given), Buffer.from(token)];
  if (offered.length !== wanted.length || !timingSafeEqual(offered, wanted)) {
    throw new HttpError(403, 'Open the whole address that vidtwin printed. It is new each time vidtwin starts.');
  }
  return { route, query: new URLSearchParams(query) };
}
