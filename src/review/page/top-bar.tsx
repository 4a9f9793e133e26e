import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes, formatCount, formatNumber } from '../../util/units.js';
import { ProgressBar } from './activity.js';
import { Button } from './controls.js';
import { KeysDialog } from './dialogs/keys-dialog.js';
import { RulesDialog } from './dialogs/rules-dialog.js';
import { useKeys } from './state/keys.js';
import { useSession } from './state/session.js';

const RESCAN_HINTS = { scan: 'Scan the same folders again', report: 'Scan the files that the report names again' };

export function Brand(): VNode {
  return (
    <span class="brand">
      <img src="logo.svg" alt="" width="26" height="26" />
      vidtwin
    </span>
  );
}

export function TopBar(): VNode {
  const { status, perform, cancel } = useSession();
  const { files, spareBytes, work, rules, source, lastAction, tasks } = status;
  const [dialog, setDialog] = useState<'rules' | 'keys'>();
  const isBusy = tasks.length > 0;
  const undo = (): unknown => perform({ action: 'undo' });
  useKeys({
    u: !isBusy && lastAction !== undefined && undo,
    x: isBusy && cancel,
    r: () => setDialog('rules'),
    '?': () => setDialog('keys'),
  });
  return (
    <header class="top">
      <Brand />
      <p class="totals">
        <span>{formatCount(files, 'video')}</span>
        <span>
          <strong>{formatBytes(spareBytes)}</strong> to win
        </span>
      </p>
      {work.total > 0 && (
        <div class="work">
          <ProgressBar share={work.done / work.total} label="Groups done" />
          <span>{`${formatNumber(work.done)} of ${formatNumber(work.total)} done`}</span>
        </div>
      )}
      <div class="buttons">
        <Button shortcut="R" onClick={() => setDialog('rules')}>
          Keeper rules{rules.length > 0 && <span class="count">{rules.length}</span>}
        </Button>
        {source && (
          <Button title={RESCAN_HINTS[source]} isDisabled={isBusy} onClick={() => perform({ action: 'rescan' })}>
            Rescan
          </Button>
        )}
        <Button shortcut="U" title={lastAction ?? 'Nothing to undo'} isDisabled={isBusy || !lastAction} onClick={undo}>
          Undo
        </Button>
        <span class="with-keyboard">
          <Button shortcut="?" onClick={() => setDialog('keys')}>
            Keys
          </Button>
        </span>
      </div>
      {dialog === 'rules' && <RulesDialog onClose={() => setDialog(undefined)} />}
      {dialog === 'keys' && <KeysDialog onClose={() => setDialog(undefined)} />}
    </header>
  );
}
