import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatNumber } from '../../../util/units.js';
import type { FileView } from '../../api/index.js';
import { Button, Folder } from '../controls.js';
import { useKeys } from '../state/keys.js';
import { Facts } from './facts.js';

/** More would push the player far out of sight. */
const CARDS_AT_FIRST = 8;
const MORE_CARDS = 40;

interface FileCardProps {
  file: FileView;
  peers: FileView[];
  badge: VNode;
  /** What there is to know before deciding. */
  children: ComponentChildren;
  buttons?: ComponentChildren;
  isPicked?: boolean;
  onPick?: () => void;
}

export function FileCard({ file, peers, badge, children, buttons, isPicked, onPick }: FileCardProps): VNode {
  return (
    <article class={`card ${onPick ? 'pickable' : ''}`} aria-label={file.name} aria-current={isPicked} onClick={onPick}>
      <div class="card-badge">{badge}</div>
      <div class="card-title">
        <h2 title={file.name}>{file.name}</h2>
        <Folder path={file.folder} />
      </div>
      <div class="buttons">{buttons}</div>
      <div class="verdict">{children}</div>
      <Facts file={file} peers={peers} />
    </article>
  );
}

/** Lets the arrow keys pick among `count` things. */
export function usePicking(index: number, count: number, pick: (index: number) => void): void {
  const step = (by: number): void => pick(Math.min(Math.max(index + by, 0), count - 1));
  useKeys({ ArrowLeft: () => step(-1), ArrowRight: () => step(1) });
}

/** The first of `items`, and at least as far as the picked one, with a button for more. */
export function Cards<T>(props: { items: T[]; picked: number; card: (item: T, index: number) => VNode }): VNode {
  const [limit, setLimit] = useState(CARDS_AT_FIRST);
  const shown = props.items.slice(0, Math.max(limit, props.picked + 1));
  const left = props.items.length - shown.length;
  return (
    <>
      {shown.map(props.card)}
      {left > 0 && (
        <Button look="quiet" onClick={() => setLimit(shown.length + MORE_CARDS)}>
          Show more ({formatNumber(left)} left)
        </Button>
      )}
    </>
  );
}
