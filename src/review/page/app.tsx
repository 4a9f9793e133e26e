import type { VNode } from 'preact';
import { formatNumber } from '../../util/units.js';
import type { Scanning } from '../api/index.js';
import { ProgressBar, timeLeft } from './activity.js';
import { Button, Notice } from './controls.js';
import { SessionContext, useConnection } from './state/session.js';
import { Brand } from './top-bar.js';
import { sentence, STEP_NAMES } from './words.js';
import { Workspace } from './workspace.js';

export function App(): VNode {
  const connection = useConnection();
  const { status, failure, cancel } = connection;
  if (status?.phase === 'ready') {
    return (
      <SessionContext.Provider value={{ ...connection, status }}>
        <Workspace key={status.scan} />
      </SessionContext.Provider>
    );
  }
  const problem = status?.phase === 'failed' ? sentence(status.message) : failure;
  return (
    <div class="shell">
      <header class="top">
        <Brand />
      </header>
      <main class="screen">
        {problem !== undefined ? (
          <Notice tone="bad" title={status?.phase === 'failed' ? 'The scan failed' : 'No connection'}>
            <p>{problem}</p>
          </Notice>
        ) : (
          status?.phase === 'scanning' && <ScanScreen progress={status} cancel={cancel} />
        )}
      </main>
    </div>
  );
}

function ScanScreen({ progress, cancel }: { progress: Scanning; cancel: () => void }): VNode {
  const { step, done, total, name, isRescan } = progress;
  const count = total > 0 ? `${formatNumber(done)} of ${formatNumber(total)}` : `${formatNumber(done)} so far`;
  return (
    <Notice tone="plain" title={STEP_NAMES[step]}>
      <ProgressBar share={progress.share} label="Scan" />
      <p>{[step !== 'searching' && count, timeLeft(progress)].filter(Boolean).join(' · ')}</p>
      <p class="current">{name}</p>
      {isRescan && <Button onClick={cancel}>Cancel and go back</Button>}
    </Notice>
  );
}
