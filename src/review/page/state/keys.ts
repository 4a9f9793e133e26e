import { useLayoutEffect, useRef } from 'preact/hooks';

/** By `KeyboardEvent.key`, with letters in lower case. */
export type KeyHandlers = Record<string, (() => unknown) | false | undefined>;

/** A held key may move through a list or a video, but must not act again and again. */
const REPEATING = /^(Arrow|Page|[,.]$)/;

/** Listens for keys while the component is on the page. An open dialog has the keyboard to itself. */
export function useKeys(handlers: KeyHandlers, { isInDialog = false } = {}): void {
  const latest = useRef(handlers);
  latest.current = handlers;
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      const handler = latest.current[key];
      if (!handler || isForTheTarget(event) || isInDialog !== Boolean(document.querySelector('dialog[open]'))) return;
      event.preventDefault();
      if (!event.repeat || REPEATING.test(key)) handler();
    };
    document.addEventListener('keydown', listen);
    return () => document.removeEventListener('keydown', listen);
  }, []);
}

/** A click must not leave the focus on a control, where it would take the keys for itself. */
export function releaseFocusAfterClicks(): void {
  let isPointing = false;
  const release = (controls: string): void => {
    if (isPointing)
      setTimeout(() => document.querySelector<HTMLElement>(`:is(${controls}):focus:not(dialog *)`)?.blur());
  };
  document.addEventListener('pointerdown', () => (isPointing = true));
  document.addEventListener('keydown', () => (isPointing = false));
  document.addEventListener('pointerup', () => release('button, [type=range]'));
  document.addEventListener('change', () => release('select'));
}

function isForTheTarget({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey || target instanceof HTMLSelectElement) return true;
  if (target instanceof HTMLButtonElement) return key === ' ' || key === 'Enter';
  return target instanceof HTMLInputElement && (target.type !== 'range' || /^(Arrow|Page|Home|End)/.test(key));
}
