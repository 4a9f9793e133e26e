import { join } from 'node:path';
import { startReview } from '../../dist/review/server/server.js';
import { scan } from '../../dist/scan/scan.js';
import { newQuarantine } from '../cleanup/trees.js';
import { videoFolder } from '../cleanup/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const cache = join(scratchFolder(), 'cache.sqlite');

/** A server whose scan has not ended. It stops with the test. */
export async function waitingServer(t) {
  const options = { cache, quarantine: newQuarantine(), decisions: join(scratchFolder(), 'decisions.sqlite') };
  const server = await startReview(options);
  t.after(server.close);
  return { server, options, url: server.url, quarantine: options.quarantine };
}

/** A server for a real scan of the videos that `videoFolder` makes of `entries`. */
export async function served(t, entries, scanOptions = () => ({})) {
  const [folder, waiting] = [await videoFolder(...entries), await waitingServer(t)];
  const rescan = () => scan([folder.root], { ...waiting.options, ...scanOptions(folder) });
  const report = await rescan();
  waiting.server.showReport(report);
  return { ...folder, ...waiting, report, rescan };
}
