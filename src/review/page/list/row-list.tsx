import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { formatBytes, formatCount } from '../../../util/units.js';
import type { Row } from '../../api/index.js';
import { Icon } from '../controls.js';
import type { RowKind } from '../detail/detail.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { BlankFrame, Thumbnail } from '../thumbnail.js';
import { copies, kindName, STANDING_NAMES } from '../words.js';

const ROW_PIXELS = 60;
/** Rows are fetched in blocks, so that a little scrolling asks for nothing. */
const BLOCK_ROWS = 20;

interface RowListProps {
  kind: RowKind;
  ids: number[];
  index: number;
  onChoose: (id: number) => void;
}

/** Holds only the rows that are in sight, however many there are. */
export function RowList({ kind, ids, index, onChoose }: RowListProps): VNode {
  const list = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(index);
  const first = Math.max(top - 1, 0);
  const end = Math.min(top + Math.ceil(innerHeight / ROW_PIXELS) + 1, ids.length);
  const wanted = ids.slice(first - (first % BLOCK_ROWS), Math.ceil(end / BLOCK_ROWS) * BLOCK_ROWS);
  const path = wanted.length > 0 ? `api/rows/${kind}?ids=${wanted.join()}` : undefined;
  const rows = new Map(useJson<Row[]>(path, useSession().status.revision).data?.map((row) => [row.id, row]));

  const measure = (): void => setTop(Math.floor(list.current!.scrollTop / ROW_PIXELS));
  useLayoutEffect(() => {
    const element = list.current!;
    const lowest = (index + 1) * ROW_PIXELS - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), index * ROW_PIXELS);
    measure();
  }, [index]);

  if (ids.length === 0) return <div ref={list} class="list" />;
  return (
    <div
      ref={list}
      class="list"
      role="listbox"
      tabIndex={0}
      aria-label="Results"
      aria-activedescendant={index >= first && index < end ? `row-${ids[index]}` : undefined}
      onScroll={measure}
      onKeyDown={({ key }) => key === 'Enter' && onChoose(ids[index])}
    >
      <div style={{ height: `${ids.length * ROW_PIXELS}px` }}>
        {ids.slice(first, end).map((id, i) => (
          <div
            key={id}
            id={`row-${id}`}
            class="row"
            role="option"
            aria-selected={first + i === index}
            aria-posinset={first + i + 1}
            aria-setsize={ids.length}
            aria-label={rows.has(id) ? undefined : 'Loading'}
            style={{ top: `${(first + i) * ROW_PIXELS}px`, height: `${ROW_PIXELS}px` }}
            onClick={() => onChoose(id)}
          >
            {rows.has(id) ? <RowContent kind={kind} row={rows.get(id)!} /> : <span class="frame loading" />}
          </div>
        ))}
      </div>
    </div>
  );
}

function RowContent({ kind, row }: { kind: RowKind; row: Row }): VNode {
  const { name, count, spareBytes, isDone, standing, kinds = [], poster } = row;
  const lost = standing === 'look' && kinds.length > 0 && `Adds ${kinds.join(', ')}`;
  const text = {
    groups: lost || (standing ? STANDING_NAMES[standing][0] : copies(count)),
    versions: kinds.map(kindName).join(', '),
    hosts: formatCount(count, 'part'),
  }[kind];
  return (
    <>
      {poster ? <Thumbnail {...poster} isPoster /> : <BlankFrame />}
      {kind === 'groups' && count > 2 && (
        <span class="stamp" title={copies(count)}>
          ×{count}
        </span>
      )}
      <span class="row-name" title={name}>
        {name}
      </span>
      <span class="row-facts">
        {standing && <i class={`dot ${STANDING_NAMES[standing][1]}`} title={STANDING_NAMES[standing][0]} />}
        <span class="row-text">{text}</span>
        {isDone ? (
          <span class="row-done">
            <Icon name="check" /> Done
          </span>
        ) : (
          spareBytes > 0 && <span>{formatBytes(spareBytes)}</span>
        )}
      </span>
    </>
  );
}
