import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MISSING = 'no Chromium was found: install it (apt install chromium), or name one in VIDTWIN_CHROMIUM';
/** No traffic of the browser's own. */
const FLAGS = [
  ...['--disable-gpu', '--disable-quic', '--no-first-run'],
  ...['--disable-background-networking', '--disable-component-update', '--disable-sync'],
];

const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.VIDTWIN_CHROMIUM || onPath.find((path) => existsSync(path));

/** Test options for cases that need a browser. In CI they run without one too, and so fail. */
export const NEEDS_BROWSER = { skip: !executablePath && process.env.CI !== 'true' && MISSING };

export function launchBrowser() {
  if (!executablePath) throw new Error(MISSING);
  return chromium.launch({ executablePath, args: FLAGS });
}
