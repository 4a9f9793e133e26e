export type Child = Node | string | false | undefined;
type Properties<K extends keyof HTMLElementTagNameMap> = Partial<HTMLElementTagNameMap[K]>;

/** Makes an element. Strings become text nodes, so a file's name can never become markup. */
export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  classOrProperties: string | Properties<K> = '',
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (typeof classOrProperties === 'object') Object.assign(element, classOrProperties);
  else if (classOrProperties) element.className = classOrProperties;
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function button(label: string, onclick: () => void, { key = '', className = '' } = {}): HTMLButtonElement {
  const hint = key !== '' && make('kbd', { ariaHidden: 'true' }, key);
  return make('button', { type: 'button', className, onclick }, label, hint);
}

export function badge(text: string, tone: '' | 'good' | 'warn' | 'bad' = ''): HTMLElement {
  return make('span', `badge ${tone}`, text);
}

/** Stands in for content: nothing found, still working, or gone wrong. */
export function notice(tone: 'plain' | 'good' | 'bad', title: string, ...rest: Child[]): HTMLElement {
  const sign = { plain: make('img', { src: 'logo.svg', alt: '' }), good: '✓', bad: '!' }[tone];
  const lines = rest.map((child) => (typeof child === 'string' ? make('p', '', child) : child));
  const mark = make('span', { className: 'sign', ariaHidden: 'true' }, sign);
  return make(
    'section',
    { className: `notice ${tone}`, role: tone === 'bad' ? 'alert' : null },
    mark,
    make('h1', '', title),
    ...lines,
  );
}

export function noteList(notes: { name: string; text: string }[]): HTMLElement {
  const list = make('ul', 'notes');
  for (const { name, text } of notes)
    list.append(make('li', '', make('strong', '', name), make('span', '', capitalized(text))));
  return list;
}

/** Only a plain word: the text may start with a path or a program's name. */
function capitalized(text: string): string {
  return text.replace(/^(?!ff|vidtwin)[a-z]/, (letter) => letter.toUpperCase());
}
