import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { SortKey } from '../../api/index.js';
import { Button } from '../controls.js';
import { useKeys } from '../state/keys.js';
import { NO_FILTER, type Go, type Place } from '../state/place.js';
import { useJson } from '../state/use-json.js';
import { kindName } from '../words.js';

type Choices = [label: string, change: Partial<Place>][];

/** Shorter than anyone notices, and longer than the gap between two quick keys. */
const TYPING_PAUSE_MS = 40;

const SORT_NAMES: Record<SortKey, [ahead: string, reversed: string]> = {
  saving: ['Largest saving', 'Smallest saving'],
  likeness: ['Most alike', 'Least alike'],
  length: ['Longest', 'Shortest'],
  folder: ['Folder, A to Z', 'Folder, Z to A'],
  difference: ['Kind of difference', 'Kind, reversed'],
};
const SORTS: Choices = Object.entries(SORT_NAMES).flatMap(([sort, names]) =>
  names.map((name, i): Choices[number] => [name, { sort: sort as SortKey, isReversed: i > 0 }]),
);
const RANGES: Record<string, Choices> = {
  Saving: [
    ['Any', { minBytes: undefined }],
    ['10 MB or more', { minBytes: 1e7 }],
    ['100 MB or more', { minBytes: 1e8 }],
    ['1 GB or more', { minBytes: 1e9 }],
  ],
  Likeness: [
    ['Any', { minLikeness: undefined, maxLikeness: undefined }],
    ['99% or more', { minLikeness: 0.99, maxLikeness: undefined }],
    ['95% or more', { minLikeness: 0.95, maxLikeness: undefined }],
    ['90% or more', { minLikeness: 0.9, maxLikeness: undefined }],
    ['Up to 90%', { minLikeness: undefined, maxLikeness: 0.9 }],
  ],
  Length: [
    ['Any', { minSeconds: undefined, maxSeconds: undefined }],
    ['Up to 1 minute', { minSeconds: undefined, maxSeconds: 60 }],
    ['1 to 20 minutes', { minSeconds: 60, maxSeconds: 1200 }],
    ['20 minutes or more', { minSeconds: 1200, maxSeconds: undefined }],
  ],
};

export function Filters({ place, go, differences }: { place: Place; go: Go; differences: string[] }): VNode {
  const [isOpen, setOpen] = useState(false);
  const kinds = differences.map((difference): Choices[number] => [kindName(difference), { difference }]);
  const menus = Object.entries({ ...RANGES, Difference: [['Any', { difference: undefined }], ...kinds] as Choices });
  const count = menus.filter(([, choices]) => chosenIn(choices, place) !== 0).length + Number(Boolean(place.folder));
  return (
    <div class="filters">
      <Search value={place.search} onChange={(search) => go({ search })} />
      <div class="filter-line">
        <Menu label="Sort" choices={SORTS} place={place} go={go} />
        <Button icon="filter" isPressed={isOpen} onClick={() => setOpen(!isOpen)}>
          Filter{count > 0 && <span class="count">{count}</span>}
        </Button>
      </div>
      {isOpen && (
        <div class="filter-grid">
          {menus.map(([label, choices]) => (
            <Menu {...{ label, choices, place, go }} />
          ))}
          <label class="wide">
            <span>Duplicates in the folder</span>
            <FolderInput value={place.folder ?? ''} onChange={(folder) => go({ folder })} />
          </label>
          {count > 0 && <Button onClick={() => go(NO_FILTER)}>Clear all</Button>}
        </div>
      )}
      {place.pair !== undefined && (
        <p class="chip">
          <span>{place.pairName}</span>
          <Button
            look="quiet"
            icon="close"
            label="Show all folders"
            onClick={() => go({ pair: undefined, pairName: undefined })}
          />
        </p>
      )}
    </div>
  );
}

export function Search({ value = '', onChange }: { value?: string; onChange: (text: string) => void }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number | undefined>(undefined);
  const lastInputMs = useRef(-Infinity);
  useKeys({ '/': () => input.current!.select() });
  useEffect(() => {
    if (document.activeElement !== input.current) input.current!.value = value;
  }, [value]);
  return (
    <input
      ref={input}
      type="search"
      placeholder="Search names and folders"
      aria-label="Search names and folders"
      onInput={({ currentTarget, timeStamp }) => {
        const isHurried = timeStamp - lastInputMs.current < TYPING_PAUSE_MS;
        lastInputMs.current = timeStamp;
        clearTimeout(timer.current);
        if (isHurried) timer.current = window.setTimeout(() => onChange(currentTarget.value), TYPING_PAUSE_MS);
        else onChange(currentTarget.value);
      }}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}

/** Suggests the folders of the results that hold the words typed so far. */
export function FolderInput({ value, onChange }: { value: string; onChange: (text: string) => void }): VNode {
  const { data = [] } = useJson<string[]>(`api/folders?search=${encodeURIComponent(value)}`);
  const list = useId();
  return (
    <>
      <input type="text" {...{ value, list }} spellcheck={false} onInput={(e) => onChange(e.currentTarget.value)} />
      <datalist id={list}>
        {data.map((folder) => (
          <option value={folder} />
        ))}
      </datalist>
    </>
  );
}

function Menu({ label, choices, place, go }: { label: string; choices: Choices; place: Place; go: Go }): VNode {
  return (
    <label>
      <span>{label}</span>
      <select value={chosenIn(choices, place)} onChange={(event) => go(choices[event.currentTarget.selectedIndex][1])}>
        {choices.map(([text], i) => (
          <option value={i}>{text}</option>
        ))}
      </select>
    </label>
  );
}

function chosenIn(choices: Choices, place: Place): number {
  return choices.findIndex(([, change]) =>
    Object.entries(change).every(([name, value]) => place[name as keyof Place] === value),
  );
}
