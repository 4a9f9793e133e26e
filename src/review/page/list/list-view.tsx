import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { formatBytes, formatCount, formatNumber } from '../../../util/units.js';
import type { Filter, Listing } from '../../api/index.js';
import { Button, LoadFailure, Notice } from '../controls.js';
import { Detail, type RowKind } from '../detail/detail.js';
import { BulkDialog } from '../dialogs/bulk-dialog.js';
import { useKeys } from '../state/keys.js';
import { isFiltered, NO_FILTER, type Go, type Place } from '../state/place.js';
import { useSession } from '../state/session.js';
import type { Loaded } from '../state/use-json.js';
import { TAB_NAMES } from '../tabs.js';
import { copies } from '../words.js';
import { Filters } from './filters.js';
import { RowList } from './row-list.js';

export interface ViewProps {
  place: Place;
  go: Go;
  filter: Filter;
}

interface Shown {
  key: string;
  kind: RowKind;
  ids: number[];
}

/** A list on the left, and what is chosen in it on the right. A narrow screen shows one of them at a time. */
export function ListView(props: ViewProps & { listing: Loaded<Listing>; path: string }): VNode {
  const { place, go, filter, listing } = props;
  const shown = useSteadyRows(listing, props.path, filter);
  const ids = shown?.ids ?? [];
  const index = Math.max(place.row === undefined ? 0 : ids.indexOf(place.row), 0);
  const [isBulkOpen, setBulkOpen] = useState(false);
  const wasFiltered = useRef(false);
  wasFiltered.current ||= isFiltered(place);
  const { tasks } = useSession().status;
  const movable = listing.data?.movable;
  const mayMove = Boolean(movable?.count) && tasks.length === 0;
  const step = (by: number): void => go({ row: ids[Math.min(Math.max(index + by, 0), ids.length - 1)] });
  useKeys({
    ArrowUp: () => step(-1),
    ArrowDown: () => step(1),
    Home: () => step(-Infinity),
    End: () => step(Infinity),
    m: mayMove && (() => setBulkOpen(true)),
  });
  // With nothing to list and no filter to change, the sidebar would be an empty column.
  const isBare = ids.length === 0 && listing.isCurrent && !isFiltered(place) && !wasFiltered.current;
  const isOpen = place.row !== undefined && ids.length > 0;
  return (
    <div class={`split ${isOpen ? 'is-open' : ''} ${ids.length > 0 ? '' : 'is-empty'} ${isBare ? 'is-bare' : ''}`}>
      <section class="sidebar" aria-label="Results">
        <Filters place={place} go={go} differences={listing.data?.differences ?? []} />
        {shown && <RowList key={shown.key} {...{ kind: shown.kind, ids, index }} onChoose={(row) => go({ row })} />}
        {movable && shown?.kind === 'groups' && ids.length > 0 && filter.category !== 'done' && (
          <footer class="bulk">
            <Button look="primary" shortcut="M" isDisabled={!mayMove} onClick={() => setBulkOpen(true)}>
              Move all that are safe
            </Button>
            <p>{movable.count > 0 ? `${copies(movable.count)}, ${formatBytes(movable.bytes)}` : 'None'} in this list</p>
          </footer>
        )}
      </section>
      <main class="detail">
        {isOpen && (
          <div class="pager">
            <Button icon="left" onClick={() => go({})}>
              List
            </Button>
            <span>{`${formatNumber(index + 1)} of ${formatNumber(ids.length)}`}</span>
            <Button icon="up" label="Previous" isDisabled={index === 0} onClick={() => step(-1)} />
            <Button icon="down" label="Next" isDisabled={index === ids.length - 1} onClick={() => step(1)} />
          </div>
        )}
        {listing.error !== undefined ? (
          <LoadFailure {...listing} />
        ) : (
          shown && (ids.length > 0 ? <Detail kind={shown.kind} id={ids[index]} /> : <EmptyList {...props} />)
        )}
      </main>
      {isBulkOpen && <BulkDialog filter={filter} onClose={() => setBulkOpen(false)} />}
    </div>
  );
}

/** A group that is dealt with keeps its row until the filter changes or many change at once, so that rows do not jump. */
function useSteadyRows({ data, isCurrent }: Loaded<Listing>, path: string, { category }: Filter): Shown | undefined {
  const { outcomes } = useSession().status;
  const shown = useRef<Shown | undefined>(undefined);
  const sweep = useRef(0);
  sweep.current = outcomes.findLast(({ group }) => group === undefined)?.task ?? sweep.current;
  const key = `${path} ${sweep.current}`;
  if (data && isCurrent && shown.current?.key !== key) {
    const kind = category === 'versions' ? 'versions' : category === 'parts' ? 'hosts' : 'groups';
    shown.current = { key, kind, ids: data.ids };
  }
  return shown.current;
}

export function NoMatches({ go }: { go: Go }): VNode {
  return (
    <Notice tone="plain" title="Nothing matches the filter">
      <Button onClick={() => go(NO_FILTER)}>Clear the filter</Button>
    </Notice>
  );
}

function EmptyList({ place, go }: ViewProps): VNode {
  const { files, skipped } = useSession().status;
  if (isFiltered(place)) return <NoMatches go={go} />;
  if (files === 0) {
    return (
      <Notice tone="plain" title="No videos found">
        <p>There are no video files in the folders that were scanned.</p>
      </Notice>
    );
  }
  const [name, , hint] = TAB_NAMES[place.tab];
  return place.tab === 'all' ? (
    <Notice tone="good" title="No duplicates">
      <p>None found among {formatCount(files, 'video')}.</p>
      {skipped > 0 && <p>{formatCount(skipped, 'file')} could not be checked. See Skipped for the reasons.</p>}
    </Notice>
  ) : (
    <Notice tone="good" title={`Nothing in “${name}”`}>
      <p>{hint}.</p>
    </Notice>
  );
}
