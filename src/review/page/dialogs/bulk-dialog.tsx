import type { VNode } from 'preact';
import { formatBytes, formatCount, formatNumber } from '../../../util/units.js';
import type { BulkPreview, Filter } from '../../api/index.js';
import { Button, Dialog, Folder } from '../controls.js';
import { withQuery } from '../state/client.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { copies } from '../words.js';

/** Shows what "Move all that are safe" will do, and starts it. */
export function BulkDialog({ filter, onClose }: { filter: Filter; onClose: () => void }): VNode {
  const { status, perform } = useSession();
  const { data, error, isCurrent } = useJson<BulkPreview>(withQuery('api/bulk', filter), status.revision);
  const start = (): void => {
    onClose();
    void perform({ action: 'moveSafe', filter, revision: data!.revision });
  };
  return (
    <Dialog title="Move all that are safe" onClose={onClose}>
      {data ? <Forecast {...data} quarantine={status.quarantine} /> : <p class="hint">{error ?? 'Counting…'}</p>}
      <div class="buttons">
        <Button hasFocus onClick={onClose}>
          Cancel
        </Button>
        <Button look="primary" isDisabled={!isCurrent || !data?.movable.count} onClick={start}>
          Check and move
        </Button>
      </div>
    </Dialog>
  );
}

function Forecast(props: BulkPreview & { quarantine: string }): VNode {
  const { movable, staying, unchecked, folders, acceptsPicture, quarantine } = props;
  return (
    <>
      <p class="lead">
        <strong>{`${copies(movable.count)} (${formatBytes(movable.bytes)})`}</strong> will move to {quarantine}
      </p>
      <ul class="ledger" aria-label="From these folders">
        {folders.items.map(({ folder, count, bytes }) => (
          <li>
            <Folder path={folder} />
            <span>{formatNumber(count)}</span>
            <span>{formatBytes(bytes)}</span>
          </li>
        ))}
        {folders.count > folders.items.length && (
          <li>and {formatCount(folders.count - folders.items.length, 'more folder')}</li>
        )}
      </ul>
      <ul class="points">
        <li>Each is first checked from end to end against its kept copy, and stays if anything would be lost.</li>
        {unchecked > 0 && <li>{copies(unchecked)} had no close look yet, and may turn out to add something.</li>}
        {acceptsPicture && <li>Where your keeper rules prefer the kept copy, a better picture is given up.</li>}
        {staying.count > 0 && <li>{copies(staying.count)} in this list will stay for you to look at.</li>}
        <li>Nothing is deleted. You can cancel at any time, and one Undo puts them all back.</li>
      </ul>
    </>
  );
}
