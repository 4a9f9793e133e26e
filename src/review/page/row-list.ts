import { formatBytes, formatCount } from '../../util/units.js';
import type { Row } from '../api.js';
import { badge, fill, make } from './dom.js';
import { blankFrame, thumbnail } from './thumbnails.js';

/** The same as `.row` in layout.css. */
const ROW_HEIGHT_PX = 64;
const SPARE_ROWS = 3;

/** A list of any length that holds elements only for the rows in view. */
export class RowList {
  rows: Row[] = [];
  #selected: number | undefined;
  #unit: 'copy' | 'part' = 'copy';
  readonly #canvas = make('div', 'rows');
  readonly #shown = new Map<number, HTMLElement>();

  constructor(
    private readonly viewport: HTMLElement,
    private readonly onSelect: (id: number) => void,
  ) {
    fill(viewport, this.#canvas);
    viewport.addEventListener('scroll', () => this.#draw(), { passive: true });
    new ResizeObserver(() => this.#draw()).observe(viewport);
  }

  show(rows: Row[], unit: 'copy' | 'part'): void {
    [this.rows, this.#unit, this.#selected] = [rows, unit, undefined];
    this.#canvas.style.height = `${rows.length * ROW_HEIGHT_PX}px`;
    this.viewport.scrollTop = 0;
    this.#shown.clear();
    fill(this.#canvas);
    this.#draw();
  }

  update(row: Row): void {
    const index = this.rows.findIndex(({ id }) => id === row.id);
    if (index < 0) return;
    this.rows[index] = row;
    this.#remove(index);
    this.#draw();
  }

  /** Marks a row and brings it into view. */
  mark(id: number): void {
    this.#selected = id;
    const top = this.rows.findIndex((row) => row.id === id) * ROW_HEIGHT_PX;
    const { scrollTop, clientHeight } = this.viewport;
    if (top >= 0) this.viewport.scrollTop = Math.min(Math.max(scrollTop, top + ROW_HEIGHT_PX - clientHeight), top);
    this.#draw();
  }

  step(by: number): void {
    const next = this.rows[this.rows.findIndex(({ id }) => id === this.#selected) + by] as Row | undefined;
    if (!next) return;
    // Otherwise Space would press the row that was last clicked.
    if (this.viewport.contains(document.activeElement)) (document.activeElement as HTMLElement).blur();
    this.onSelect(next.id);
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.viewport;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT_PX) - SPARE_ROWS, 0);
    const end = Math.min(Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT_PX) + SPARE_ROWS, this.rows.length);
    for (const index of this.#shown.keys()) if (index < first || index >= end) this.#remove(index);
    // From the end, so that each row goes in before its successor and Tab follows the order on screen.
    for (let index = end - 1; index >= first; index--) {
      if (!this.#shown.has(index)) {
        this.#shown.set(index, this.#canvas.insertBefore(this.#makeRow(index), this.#shown.get(index + 1) ?? null));
      }
      this.#shown.get(index)!.ariaCurrent = String(this.rows[index].id === this.#selected);
    }
  }

  #remove(index: number): void {
    this.#shown.get(index)?.remove();
    this.#shown.delete(index);
  }

  #makeRow(index: number): HTMLElement {
    const { id, name, count, spareBytes, isDone, poster } = this.rows[index];
    const isGroup = this.#unit === 'copy';
    const amount = formatCount(count, this.#unit, isGroup ? 'copies' : 'parts');
    const saving = isDone ? badge('Done', 'good') : isGroup && make('span', '', formatBytes(spareBytes));
    const row = make(
      'button',
      { type: 'button', className: isDone ? 'row done' : 'row', title: name, onclick: () => this.onSelect(id) },
      poster ? thumbnail(poster.file, poster.seconds, { isUrgent: false }) : blankFrame(),
      make('span', 'row-text', make('strong', '', name), make('span', 'row-facts', amount, saving)),
    );
    row.style.top = `${index * ROW_HEIGHT_PX}px`;
    return row;
  }
}
