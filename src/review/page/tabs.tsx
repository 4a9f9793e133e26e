import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { formatBytes, formatNumber } from '../../util/units.js';
import type { Listing, Tally } from '../api/index.js';
import { Icon } from './controls.js';
import { useKeys } from './state/keys.js';
import type { Tab } from './state/place.js';
import { useSession } from './state/session.js';
import { STANDING_NAMES, type Tone } from './words.js';

/** In the order shown. The hint says what belongs there. */
export const TAB_NAMES: Record<Tab, [name: string, tone: Tone, hint: string]> = {
  all: ['All groups', 'accent', 'Every group of duplicates'],
  identical: [...STANDING_NAMES.identical, 'Copies with the same bytes'],
  safe: [...STANDING_NAMES.safe, 'The kept copy has all that the others have'],
  unchecked: [...STANDING_NAMES.unchecked, 'Not yet compared closely with the kept copy'],
  look: [...STANDING_NAMES.look, 'Something would be lost'],
  versions: ['Versions', 'accent', 'Dubs and other cuts, where neither can replace the other'],
  parts: ['Parts', 'accent', 'Clips of longer videos'],
  skipped: ['Skipped', 'bad', 'Files that could not be checked'],
  done: ['Done', 'plain', 'Groups with nothing left to decide'],
  folders: ['Folders', 'plain', 'Which folder repeats which'],
  quarantine: ['Quarantine', 'plain', 'What was moved'],
};
/** These would only be noise for most scans. */
const HIDDEN_WHEN_EMPTY: Tab[] = ['unchecked', 'parts'];

export function Tabs(props: { current: Tab; tallies?: Listing['tallies']; onChoose: (tab: Tab) => void }): VNode {
  const { current, tallies, onChoose } = props;
  const { quarantinedFiles, quarantinedBytes } = useSession().status;
  const tallyOf = (tab: Tab): Tally | undefined =>
    tab === 'quarantine'
      ? { count: quarantinedFiles, bytes: quarantinedBytes }
      : tab === 'folders'
        ? undefined
        : tallies?.[tab];
  const tabs = (Object.keys(TAB_NAMES) as Tab[]).filter(
    (tab) => tab === current || !HIDDEN_WHEN_EMPTY.includes(tab) || tallyOf(tab)?.count,
  );
  const step = (by: number): void => onChoose(tabs.at((tabs.indexOf(current) + by) % tabs.length)!);
  useKeys({ '[': () => step(-1), ']': () => step(1) });
  const chosen = useRef<HTMLButtonElement>(null);
  useEffect(() => void chosen.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' }), [current]);
  return (
    <nav class="tabs" aria-label="Kinds of result">
      {tabs.map((tab) => {
        const [[name, tone, hint], tally] = [TAB_NAMES[tab], tallyOf(tab)];
        return (
          <button
            type="button"
            key={tab}
            ref={tab === current ? chosen : undefined}
            class={`tab tab-${tab}`}
            title={hint}
            aria-current={tab === current}
            onClick={() => onChoose(tab)}
          >
            <span class="tab-name">
              {tab === 'folders' || tab === 'quarantine' ? (
                <Icon name={tab === 'folders' ? 'folder' : 'box'} />
              ) : (
                <i class={`dot ${tone}`} />
              )}
              {name}
            </span>{' '}
            <span class="tab-tally">
              {tally && <strong>{formatNumber(tally.count)}</strong>}
              {tally && tally.bytes > 0 && ` ${formatBytes(tally.bytes)}`}
              {tab === 'folders' && 'by pairs'}
            </span>
          </button>
        );
      })}
    </nav>
  );
}
