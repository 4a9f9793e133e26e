import { isIPv6, type Socket } from 'node:net';

/** Where the review page is served, and under which names. */
export interface Address {
  /** The address to listen on. Default: 127.0.0.1. */
  host?: string;
  /** Default: any free one. */
  port?: number;
  /** More names to answer to, at any port, since a container's port may be published as another. */
  allowedHosts?: string[];
}

export const DEFAULT_HOST = '127.0.0.1';
const EVERY_ADDRESS = ['0.0.0.0', '[::]'];

/** A name or address with an optional port, as a browser would write it. Nothing for any other text. */
export function parseHost(text: string): URL | undefined {
  // A server on `::` sees an IPv4 client's address in this form.
  const plain = text.replace(/^::ffff:(?=\d+\.)/, '');
  const host = isIPv6(plain) ? `[${plain}]` : plain;
  const isBare = /^(\[[\da-f:.]+\]|[\p{L}\p{N}_.-]+)(:\d+)?$/iu.test(host);
  return isBare && URL.canParse(`http://${host}`) ? new URL(`http://${host}`) : undefined;
}

export function hasPort(text: string): boolean {
  return !isIPv6(text) && /:\d+$/.test(text);
}

export function isEveryAddress(host: string): boolean {
  return EVERY_ADDRESS.includes(parseHost(host)?.hostname ?? '');
}

/** The host and port to print: the first allowed name, if there is one. */
export function shownHost({ host = DEFAULT_HOST, allowedHosts = [] }: Address, port: number): string {
  const shown = allowedHosts.at(0) ?? (isEveryAddress(host) ? DEFAULT_HOST : host);
  const url = parseHost(shown)!;
  if (!hasPort(shown)) url.port = String(port);
  return url.host;
}

/** Whether a request's Host header is a name that the user gave, or the address at which it arrived. */
export function isOwnHost(
  header: string,
  { localAddress = '', localPort }: Pick<Socket, 'localAddress' | 'localPort'>,
  { host = DEFAULT_HOST, allowedHosts = [] }: Address,
): boolean {
  const asked = parseHost(header);
  if (!asked) return false;
  const isAmong = (names: string[]): boolean => names.some((name) => parseHost(name)?.hostname === asked.hostname);
  const own = [DEFAULT_HOST, 'localhost', localAddress, ...(isEveryAddress(host) ? [] : [host])];
  return isAmong(allowedHosts) || (isAmong(own) && Number(asked.port || 80) === localPort);
}
