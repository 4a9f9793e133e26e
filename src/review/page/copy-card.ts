import { formatDuration } from '../../util/units.js';
import type { CopyView, FileView } from '../api.js';
import { badge, button, make, type Child } from './dom.js';

export type CopyAction = 'keep' | 'quarantine' | 'ignore' | 'restore';

const DIFFERENCE_NAMES: Record<string, string> = {
  mirrored: 'Mirrored',
  turned: 'Turned',
  cropped: 'Cropped',
  bars: 'Different bars',
  framed: 'In a frame',
  stretched: 'Stretched',
  trimmed: 'Trimmed',
  speed: 'Other speed',
};

const STATES = {
  keep: ['Keep', 'good'],
  spare: ['Duplicate', ''],
  quarantined: ['In quarantine', 'warn'],
  ignored: ['Not a duplicate', 'warn'],
} as const;

export function cardHead(file: FileView, state: Child, ...controls: Child[]): HTMLElement {
  const folder = make('span', { className: 'folder', title: file.folder }, make('bdi', '', file.folder));
  return make(
    'header',
    'card-head',
    state,
    make('div', 'card-title', make('h2', '', file.name), folder),
    make('div', 'buttons', ...controls),
  );
}

export function stateBadge({ state, isReference }: CopyView): HTMLElement {
  const [text, tone] = STATES[state];
  return badge(isReference ? 'Reference' : text, tone);
}

export function copyButtons(copy: CopyView, hasReference: boolean, act: (action: CopyAction) => void): Child[] {
  if (copy.state === 'keep') return [];
  if (copy.state !== 'spare')
    return [button(copy.state === 'ignored' ? 'Unmark' : 'Put back', () => act('restore'), { key: 'B' })];
  const isOffline = copy.unavailable === 'offline';
  return [
    !hasReference && !copy.damaged && !isOffline && button('Keep this one', () => act('keep'), { key: 'K' }),
    button('Not a duplicate', () => act('ignore'), { key: 'N' }),
    !isOffline && button('Quarantine', () => act('quarantine'), { key: 'Q' }),
  ];
}

export function differenceName(difference: string): string {
  return DIFFERENCE_NAMES[difference] ?? difference;
}

/** What is wrong with a copy, and how it differs from the group's first. */
export function findings(copy: CopyView): Child {
  const { distance, differences, speed, missingSeconds, extraSeconds } = copy;
  const isCutKnown = missingSeconds > 0 || extraSeconds > 0;
  const named = differences.filter((difference) => difference !== 'trimmed' || !isCutKnown);
  const badges = [
    copy.damaged && badge('Damaged: it ends early', 'bad'),
    copy.unavailable === 'offline' && badge('Offline', 'warn'),
    copy.unavailable === 'undecodable' && badge('Cannot be decoded', 'warn'),
    distance !== undefined && badge(`${Math.floor((1 - distance) * 100 + 1e-9)}% alike`),
    ...named.map((name) => badge(name === 'speed' ? `Plays at ${speed.toFixed(2)}×` : differenceName(name), 'warn')),
    missingSeconds > 0 && badge(`Trimmed: lacks ${formatDuration(Math.max(missingSeconds, 1))}`, 'warn'),
    extraSeconds > 0 && badge(`Has ${formatDuration(Math.max(extraSeconds, 1))} that the first copy lacks`, 'warn'),
  ];
  return badges.some(Boolean) && make('div', 'findings', ...badges);
}
