import type { VNode } from 'preact';
import { formatNumber } from '../../../util/units.js';
import type { Note } from '../../api/index.js';
import { Heading, LoadFailure, Notice } from '../controls.js';
import { Search } from '../list/filters.js';
import { NoMatches, type ViewProps } from '../list/list-view.js';
import { withQuery } from '../state/client.js';
import { useJson } from '../state/use-json.js';
import { sentence } from '../words.js';

/** More than anyone reads. The search finds the rest. */
const SKIPPED_SHOWN = 500;

export function SkippedView({ place: { search }, go }: ViewProps): VNode {
  const skipped = useJson<Note[]>(withQuery('api/skipped', { search }));
  const items = skipped.data?.slice(0, SKIPPED_SHOWN) ?? [];
  return (
    <main class="sheet">
      <Heading title="Skipped files" summary="These could not be checked for duplicates.">
        <Search value={search} onChange={(text) => go({ search: text })} />
      </Heading>
      {skipped.error !== undefined && <LoadFailure {...skipped} />}
      {skipped.data?.length === 0 &&
        (search ? <NoMatches go={go} /> : <Notice tone="good" title="Every file was checked" />)}
      {items.length > 0 && (
        <ul class="lines" tabIndex={0} aria-label="Skipped files">
          {items.map(({ name, text }) => (
            <li>
              <div>
                <strong>{name}</strong> <p class="hint">{sentence(text)}</p>
              </div>
            </li>
          ))}
        </ul>
      )}
      <MoreNote items={items} count={skipped.data?.length ?? 0} />
    </main>
  );
}

export function MoreNote({ items, count }: { items: unknown[]; count: number }): VNode | false {
  const text = `These are the first ${formatNumber(items.length)} of ${formatNumber(count)}. Search to find the others.`;
  return count > items.length && <p class="hint">{text}</p>;
}
