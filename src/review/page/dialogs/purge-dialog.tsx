import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../../../util/units.js';
import type { PurgePreview } from '../../api/index.js';
import { Button, Dialog, Notes } from '../controls.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { filesAndSize } from '../words.js';

export function PurgeDialog({ onClose }: { onClose: () => void }): VNode {
  const { status, perform } = useSession();
  const { data, error, isCurrent } = useJson<PurgePreview>('api/purge', status.revision);
  // Consent holds only for the figures that were on show when it was given.
  const [agreedTo, setAgreedTo] = useState<PurgePreview>();
  const isAgreed = data !== undefined && agreedTo === data && isCurrent;
  const purge = (): void => {
    onClose();
    void perform({ action: 'purge', revision: data!.revision });
  };
  return (
    <Dialog title="Delete for good" onClose={onClose}>
      {!data ? (
        <p class="hint">{error ?? 'Checking that each kept copy is still there…'}</p>
      ) : data.deletable.count === 0 ? (
        <p class="lead">Nothing can be deleted.</p>
      ) : (
        <>
          <p class="lead">
            <strong>{filesAndSize(data.deletable)}</strong> will be deleted. The copy that was kept for each is still in
            its place, unchanged.
          </p>
          <label class="consent">
            <input type="checkbox" checked={isAgreed} onChange={() => setAgreedTo(isAgreed ? undefined : data)} />I
            understand that this cannot be undone
          </label>
        </>
      )}
      {data && data.staying.count > 0 && (
        <>
          <h3>{formatCount(data.staying.count, 'file')} will stay in the quarantine</h3>
          <Notes notes={data.staying.items} total={data.staying.count} />
        </>
      )}
      <div class="buttons">
        <Button hasFocus onClick={onClose}>
          Cancel
        </Button>
        <Button look="danger" isDisabled={!isAgreed} onClick={purge}>
          Delete {data ? formatCount(data.deletable.count, 'file') : 'files'}
        </Button>
      </div>
    </Dialog>
  );
}
