import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes } from '../../../util/units.js';
import type { Excerpt, QuarantinedFile } from '../../api/index.js';
import { Button, Folder, Heading, LoadFailure, Notice } from '../controls.js';
import { PurgeDialog } from '../dialogs/purge-dialog.js';
import { Search } from '../list/filters.js';
import { withQuery } from '../state/client.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { dateText, filesAndSize } from '../words.js';
import { MoreNote } from './skipped-view.js';

export function QuarantineView(): VNode {
  const { status, perform } = useSession();
  const { quarantine, quarantinedFiles: count, quarantinedBytes: bytes, revision, tasks } = status;
  const [search, setSearch] = useState('');
  const [isPurgeOpen, setPurgeOpen] = useState(false);
  const held = useJson<Excerpt<QuarantinedFile>>(withQuery('api/quarantine', { search }), revision);
  const isBusy = tasks.length > 0;
  const line = (file: QuarantinedFile): VNode => (
    <li key={file.id}>
      <div>
        <p class="route">
          <strong>{file.name}</strong>
          <Folder path={file.folder} />
        </p>
        <p class="route">
          <span class="hint">Kept:</span>
          <Folder path={file.keeper} />
        </p>
      </div>
      <p class="amount">
        <strong>{formatBytes(file.bytes)}</strong>
        {file.movedAt && <span class="hint">moved {dateText(file.movedAt)}</span>}
      </p>
      <Button isDisabled={isBusy} onClick={() => perform({ action: 'putBack', files: [file.id] })}>
        Put back
      </Button>
    </li>
  );
  if (count === 0 && held.error === undefined) {
    return (
      <main class="sheet">
        <Notice tone="accent" title="The quarantine is empty">
          <p>Copies that you move go to {quarantine}. They stay there until you put them back or purge them.</p>
        </Notice>
      </main>
    );
  }
  return (
    <main class="sheet">
      <Heading title="Quarantine" summary={`${filesAndSize({ count, bytes })} in ${quarantine}`}>
        <Search value={search} onChange={setSearch} />
        {/* "All" would be taken to mean those that the search found. */}
        <Button isDisabled={isBusy || search !== ''} onClick={() => perform({ action: 'putBack' })}>
          Put all back
        </Button>
        <Button look="danger" isDisabled={isBusy || search !== ''} onClick={() => setPurgeOpen(true)}>
          Purge…
        </Button>
      </Heading>
      {held.error !== undefined && <LoadFailure {...held} />}
      {held.data?.count === 0 && <Notice tone="plain" title="Nothing matches the search" />}
      {Boolean(held.data?.count) && <ul class="lines">{held.data!.items.map(line)}</ul>}
      {held.data && <MoreNote {...held.data} />}
      {isPurgeOpen && <PurgeDialog onClose={() => setPurgeOpen(false)} />}
    </main>
  );
}
