import { byId, fill, make } from './dom.js';
import type { Workspace } from './workspace.js';

interface Shortcut {
  keys: string[];
  does: string;
  /** `direction` is -1 for the first of two keys and 1 for the second. */
  run: (direction: number) => void;
}

const SKIP_SECONDS = 5;
const KEY_CAPS: Record<string, string> = {
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  ' ': 'Space',
};

export function listenForKeys(workspace: Workspace): void {
  const help = byId<HTMLDialogElement>('keys');
  const shortcuts: Shortcut[] = [
    { keys: ['ArrowUp', 'ArrowDown'], does: 'Previous or next group', run: (by) => workspace.list.step(by) },
    { keys: ['ArrowLeft', 'ArrowRight'], does: 'Pick another copy', run: (by) => workspace.detail?.pickNext(by) },
    { keys: [' '], does: 'Play or pause', run: () => workspace.detail?.player?.toggle() },
    {
      keys: [',', '.'],
      does: `Back or forward ${SKIP_SECONDS} seconds`,
      run: (by) => workspace.detail?.player?.skip(by * SKIP_SECONDS),
    },
    { keys: ['k'], does: 'Keep the picked copy instead', run: () => workspace.group?.act('keep') },
    { keys: ['q'], does: 'Quarantine the picked copy', run: () => workspace.group?.act('quarantine') },
    { keys: ['a'], does: 'Quarantine all duplicates in the group', run: () => workspace.group?.quarantineAll() },
    { keys: ['n'], does: 'The picked copy is not a duplicate', run: () => workspace.group?.act('ignore') },
    { keys: ['b'], does: 'Put back or unmark the picked copy', run: () => workspace.group?.act('restore') },
    { keys: ['u'], does: 'Undo', run: () => workspace.perform({ action: 'undo' }) },
    { keys: ['/'], does: 'Filter the list', run: () => byId('search').focus() },
    { keys: ['?'], does: 'Show these keys', run: () => help.showModal() },
  ];
  const caps = (keys: string[]): HTMLElement[] =>
    keys.map((key) => make('kbd', '', KEY_CAPS[key] ?? key.toUpperCase()));
  fill(
    byId('key-list'),
    ...shortcuts.flatMap(({ keys, does }) => [make('dt', '', ...caps(keys)), make('dd', '', does)]),
  );
  byId('show-keys').onclick = () => help.showModal();
  byId('keys-close').onclick = () => help.close();

  // A click must not leave the focus on a control, where it would take Space and the arrows for itself.
  document.addEventListener('pointerup', () => {
    setTimeout(() => document.querySelector<HTMLElement>(':is(button, [type=range]):focus:not(dialog *)')?.blur());
  });
  document.addEventListener('keydown', (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (isForSomethingElse(event)) return;
    const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    // A held key may move through the list, but must not act again and again.
    if (!event.repeat || shortcut.keys.length > 1) shortcut.run(shortcut.keys.indexOf(key) === 0 ? -1 : 1);
  });
}

function isForSomethingElse({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey || document.querySelector('dialog[open]')) return true;
  if (target instanceof HTMLButtonElement) return key === ' ';
  if (!(target instanceof HTMLInputElement)) return false;
  if (target.type === 'range') return key.startsWith('Arrow');
  if (key === 'Enter' || key === 'Escape') target.blur();
  return true;
}
