import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import type { Note } from '../api/index.js';
import { sentence, type Tone } from './words.js';

interface ButtonProps {
  children?: ComponentChildren;
  onClick: () => unknown;
  look?: 'primary' | 'danger' | 'quiet';
  /** The key that does the same. */
  shortcut?: string | false;
  icon?: keyof typeof ICONS;
  /** Names a button that shows only an icon. */
  label?: string;
  title?: string;
  isDisabled?: boolean;
  isPressed?: boolean;
  hasFocus?: boolean;
}

/** Strokes on a grid of 16 by 16. */
const ICONS = {
  play: 'M5 3.5v9l7.5-4.5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  up: 'M8 13V3M4 7l4-4 4 4',
  down: 'M8 3v10M4 9l4 4 4-4',
  left: 'M10 3L5 8l5 5',
  right: 'M6 3l5 5-5 5',
  close: 'M4 4l8 8M12 4l-8 8',
  check: 'M3 8.5l3.5 3.5L13 4.5',
  alert: 'M8 3v6M8 12.5v.01',
  filter: 'M2 4h12M4.5 8h7M7 12h2',
  zoom: 'M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5L14 14',
  expand: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  folder: 'M2 3.5h4l1.5 2H14v7H2z',
  box: 'M2 3h12v3H2zM3 6v7h10V6M6.5 9h3',
};

export function Icon({ name }: { name: keyof typeof ICONS }): VNode {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function Button(props: ButtonProps): VNode {
  const { children, onClick, look, shortcut, icon, label, title = label, isDisabled, isPressed, hasFocus } = props;
  return (
    <button
      type="button"
      class={`button ${look ?? ''} ${children ? '' : 'square'}`}
      {...{ title, disabled: isDisabled, autofocus: hasFocus }}
      aria-label={label}
      aria-pressed={isPressed}
      aria-keyshortcuts={shortcut || undefined}
      onClick={() => void onClick()}
    >
      {icon && <Icon name={icon} />}
      {children}
      {shortcut && children && <kbd aria-hidden="true">{shortcut}</kbd>}
    </button>
  );
}

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Loses its start when it is too long, since the end says more. */
export function Folder({ path }: { path: string }): VNode {
  return (
    <span class="folder" title={path}>
      <bdi>{path}</bdi>
    </span>
  );
}

const SIGNS = { plain: 'zoom', accent: 'box', good: 'check', warn: 'alert', bad: 'alert' } as const;

/** Stands in for content that there is none of. */
export function Notice({ tone, title, children }: { tone: Tone; title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="notice" role={tone === 'bad' ? 'alert' : undefined}>
      <span class={`sign ${tone}`}>
        <Icon name={SIGNS[tone]} />
      </span>
      <h1>{title}</h1>
      {children}
    </div>
  );
}

export function LoadFailure({ error, retry }: { error?: string; retry: () => void }): VNode {
  return (
    <Notice tone="bad" title="This could not be loaded">
      <p>{error}</p>
      <Button onClick={retry}>Try again</Button>
    </Notice>
  );
}

export function Heading(props: { title: string; summary: ComponentChildren; children?: ComponentChildren }): VNode {
  return (
    <header class="heading">
      <div>
        <h1>{props.title}</h1>
        <p>{props.summary}</p>
      </div>
      <div class="buttons">{props.children}</div>
    </header>
  );
}

export function Notes({ notes, total = notes.length }: { notes: Note[]; total?: number }): VNode {
  return (
    <ul class="notes">
      {notes.map(({ name, text }) => (
        <li>
          <strong>{name}</strong> <span>{sentence(text)}</span>
        </li>
      ))}
      {total > notes.length && <li>And {total - notes.length} more.</li>}
    </ul>
  );
}

interface DialogProps {
  title: string;
  class?: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and gives it back afterwards. */
export function Dialog({ title, class: className, onClose, children }: DialogProps): VNode {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const dialog = element.current!;
    dialog.showModal();
    return () => dialog.close();
  }, []);
  return (
    <dialog ref={element} class={className} aria-labelledby={id} onCancel={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}
