import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes, formatCount, formatNumber } from '../../../util/units.js';
import type { Excerpt, FolderPair } from '../../api/index.js';
import { Button, Folder, Heading, Icon, LoadFailure, Notice } from '../controls.js';
import { BulkDialog } from '../dialogs/bulk-dialog.js';
import { Search } from '../list/filters.js';
import { NoMatches, type ViewProps } from '../list/list-view.js';
import { withQuery } from '../state/client.js';
import { isFiltered } from '../state/place.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { lastName } from '../words.js';
import { MoreNote } from './skipped-view.js';

/** Which folder repeats which, largest saving first. */
export function FoldersView({ place, go, filter }: ViewProps): VNode {
  const { revision, tasks } = useSession().status;
  const pairs = useJson<Excerpt<FolderPair>>(withQuery('api/pairs', { ...filter, pair: undefined }), revision);
  const [moving, setMoving] = useState<number>();
  const line = ({ id, from, to, count, bytes, movable }: FolderPair): VNode => {
    // Two folders of one name are told apart by their whole paths.
    const [source, target] = from !== to && lastName(from) === lastName(to) ? [from, to] : [from, to].map(lastName);
    const are = count === 1 ? 'is' : movable.count === count ? 'are all' : 'are also';
    const pairName = from === to ? `Within ${source}` : `In ${source}, kept in ${target}`;
    return (
      <li key={id}>
        <div>
          <p>
            <strong>{source}</strong> has{' '}
            {formatCount(count, from === to ? 'spare copy' : 'video', from === to ? 'spare copies' : 'videos')}{' '}
            {from === to ? 'of its own videos' : `that ${are} in `}
            {from !== to && <strong>{target}</strong>}
          </p>
          <p class="route">
            <Folder path={from} />
            {from !== to && <Icon name="right" />}
            {from !== to && <Folder path={to} />}
          </p>
        </div>
        <p class="amount">
          <strong>{formatBytes(bytes)}</strong>
          {movable.count < count && <span class="warn">{formatNumber(count - movable.count)} to look at</span>}
        </p>
        <div class="buttons">
          <Button onClick={() => go({ tab: 'all', pair: id, pairName })}>Show</Button>
          <Button isDisabled={movable.count === 0 || tasks.length > 0} onClick={() => setMoving(id)}>
            Move the safe ones
          </Button>
        </div>
      </li>
    );
  };
  return (
    <main class="sheet">
      <Heading title="Pairs of folders" summary="Where the duplicates are, and where their kept copies are.">
        <Search value={place.search} onChange={(search) => go({ search })} />
      </Heading>
      {pairs.error !== undefined && <LoadFailure {...pairs} />}
      {pairs.data?.count === 0 &&
        (isFiltered(place) ? <NoMatches go={go} /> : <Notice tone="good" title="No duplicates are left" />)}
      {Boolean(pairs.data?.count) && <ul class="lines">{pairs.data!.items.map(line)}</ul>}
      {pairs.data && <MoreNote {...pairs.data} />}
      {moving !== undefined && <BulkDialog filter={{ ...filter, pair: moving }} onClose={() => setMoving(undefined)} />}
    </main>
  );
}
