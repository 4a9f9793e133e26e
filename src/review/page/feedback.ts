import type { Note } from '../api.js';
import { byId, fill, noteList } from './dom.js';

const TOAST_MS = 5000;
/** An error says more, and says what to do. */
const ERROR_TOAST_MS = 15_000;

let toastTimer: number | undefined;

/** An empty text hides the toast. One about work in progress stays until the next. */
export function toast(text: string, tone: 'plain' | 'busy' | 'bad' = 'plain'): void {
  Object.assign(byId('toast'), { textContent: text, className: `toast ${tone}` });
  clearTimeout(toastTimer);
  if (text && tone !== 'busy') toastTimer = setTimeout(() => toast(''), tone === 'bad' ? ERROR_TOAST_MS : TOAST_MS);
}

export function confirmDespite(warnings: Note[]): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>('confirm');
  fill(byId('confirm-notes'), noteList(warnings));
  byId('confirm-yes').onclick = () => dialog.close('yes');
  byId('confirm-no').onclick = () => dialog.close();
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === 'yes')));
}
