import { formatCount, formatNumber } from '../../util/units.js';
import type { Ready, Scanning, Status } from '../api.js';
import { getJson, messageOf } from './client.js';
import { byId, fill, make, notice } from './dom.js';
import { listenForKeys } from './keys.js';
import { Workspace } from './workspace.js';

const POLL_MS = 150;
const STEPS: Record<Scanning['step'], string> = {
  walking: 'Looking for videos',
  checking: 'Checking for known videos',
  hashing: 'Reading new videos',
  searching: 'Comparing',
  looking: 'Looking closer',
  verifying: 'Checking from end to end',
  parts: 'Looking for clips inside longer videos',
};

const screen = byId('screen');
try {
  const status = await waitForScan();
  screen.hidden = true;
  listenForKeys(new Workspace(status));
} catch (error) {
  fill(screen, notice('bad', 'The scan did not finish', messageOf(error)));
}

async function waitForScan(): Promise<Ready> {
  const [step, bar, count, name] = [
    make('p'),
    make('progress', { ariaLabel: 'Scan' }),
    make('p', 'count'),
    make('p', 'current'),
  ];
  for (;;) {
    const status = await getJson<Status>('api/status');
    if (status.phase === 'ready') return status;
    if (status.phase === 'failed') throw new Error(status.message);
    if (!bar.isConnected) fill(screen, notice('plain', 'Scanning', step, bar, count, name));
    const { done, total } = status;
    if (total > 0) Object.assign(bar, { max: total, value: done });
    step.textContent = STEPS[status.step];
    count.textContent =
      total > 0 ? `${formatNumber(done)} of ${formatNumber(total)}` : `${formatCount(done, 'file')} so far`;
    name.textContent = status.name ?? '';
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
