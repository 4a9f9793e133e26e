import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from '../http-error.js';
import { isOwnHost, type Address } from '../../address.js';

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
 * Lets only the page itself in. The token keeps out other users, Host keeps out DNS rebinding, and Origin keeps out
 * other sites. The token is in the path because a cookie would be sent to every other server on the same host too.
 */
export function admit({ headers, method, url = '', socket }: IncomingMessage, token: string, address: Address): void {
  const { host = '', origin } = headers;
  if (!isOwnHost(host, socket, address)) {
    throw new HttpError(403, 'This page answers only to the address that vidtwin printed. --allow-host adds others.');
  }
  // A proxy in front of an allowed name may add TLS.
  const ownOrigins = [`http://${host}`, ...(address.allowedHosts?.length ? [`https://${host}`] : [])];
  if (origin === undefined ? method !== 'GET' && method !== 'HEAD' : !ownOrigins.includes(origin)) {
    throw new HttpError(403, 'This request did not come from the review page.');
  }
  const [offered, wanted] = [Buffer.from(/^\/([^/?]*)/.exec(url)?.[1] ?? ''), Buffer.from(token)];
  if (offered.length !== wanted.length || !timingSafeEqual(offered, wanted)) {
    throw new HttpError(403, 'Open the whole address that vidtwin printed. It is new each time vidtwin starts.');
  }
}
