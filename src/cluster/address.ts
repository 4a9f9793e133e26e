/** Where a Redis server is, and how to log in. */
export interface RedisAddress {
  /** The URL without user and password: the only form that may be printed. */
  label: string;
  place: { host: string; port: number } | { path: string };
  database: number;
  username?: string;
  password?: string;
  /** Present for `rediss:`. `authorityFile` holds the certificates to trust in place of the system's. */
  tls?: { authorityFile?: string };
}

const DEFAULT_PORT = 6379;
const FORMS = 'redis://[user:password@]host[:port][/database], rediss://... for TLS, or unix:///path/to/socket';

/** What the URL lacks comes from the environment. No error quotes the URL, since it may hold a password. */
export function parseRedisUrl(name: string, text: unknown, env: NodeJS.ProcessEnv = process.env): RedisAddress {
  if (typeof text !== 'string') throw new TypeError(`${name} must be a URL in a string, not of type ${typeof text}`);
  try {
    const url = new URL(text);
    const address = url.search === '' && url.hash === '' ? locate(url, env) : undefined;
    const username = decodeURIComponent(url.username) || env.VIDTWIN_REDIS_USERNAME || undefined;
    const password = decodeURIComponent(url.password) || env.VIDTWIN_REDIS_PASSWORD || undefined;
    if (address) return { ...address, username, password };
  } catch {
    // Worded below. The parser's own error holds its input.
  }
  const hint = text.includes('@') ? '; in a password, write / ? # % as %2F %3F %23 %25' : '';
  throw new RangeError(`${name} must be ${FORMS}${hint}`);
}

function locate({ protocol, hostname, port, pathname }: URL, env: NodeJS.ProcessEnv): RedisAddress | undefined {
  if (protocol === 'unix:' && hostname === '' && /^\/./.test(pathname)) {
    return { label: `unix://${pathname}`, place: { path: decodeURIComponent(pathname) }, database: 0 };
  }
  if (!['redis:', 'rediss:'].includes(protocol) || hostname === '' || !/^\/?\d{0,9}$/.test(pathname)) return undefined;
  const place = { host: hostname.replace(/^\[(.*)\]$/, '$1'), port: port === '' ? DEFAULT_PORT : Number(port) };
  const database = Number(pathname.slice(1));
  const label = `${protocol}//${hostname}:${place.port}${database === 0 ? '' : `/${database}`}`;
  const tls = protocol === 'rediss:' ? { authorityFile: env.VIDTWIN_REDIS_CA || undefined } : undefined;
  return { label, place, database, tls };
}
