import { formatBytes, formatCount } from '../../util/units.js';
import type { Action, CopyView, GroupView, Note } from '../api.js';
import { cardHead, copyButtons, findings, stateBadge, type CopyAction } from './copy-card.js';
import { Detail } from './detail.js';
import { button, fill, make, noteList } from './dom.js';
import { factTables } from './facts.js';
import { Player } from './player.js';
import { strip } from './strip.js';
import type { Side } from './track.js';

/** One group: the kept copy beside a picked one, and a card for each copy. */
export class GroupDetail extends Detail<CopyView> {
  #view: GroupView;

  constructor(
    view: GroupView,
    private readonly send: (action: Action) => void,
  ) {
    super();
    this.#view = view;
    this.show(view, []);
  }

  get id(): number {
    return this.#view.row.id;
  }

  show(view: GroupView, refusals: Note[]): void {
    const { row, copies } = (this.#view = view);
    const spares = this.#spares();
    const factsOf = factTables(copies);
    const whole = { startSeconds: 0, endSeconds: copies[0].durationSeconds };
    const hasReference = copies.some(({ isReference }) => isReference);
    const card = (copy: CopyView): HTMLElement => {
      const buttons = copyButtons(copy, hasReference, (action) => this.act(action));
      const head = cardHead(copy, stateBadge(copy), ...buttons);
      return make(
        'article',
        { className: `card ${copy.state}`, ariaLabel: copy.name },
        head,
        strip(copy, copy, whole),
        make('div', 'card-foot', factsOf(copy), findings(copy)),
      );
    };
    const state = row.isDone ? 'nothing left to decide' : `${formatBytes(row.spareBytes)} in duplicates`;
    const title = make(
      'div',
      '',
      make('h1', '', row.name),
      make('p', '', `${formatCount(row.count, 'copy', 'copies')}, ${state}`),
    );
    const label = `Quarantine ${spares.length === 1 ? 'the duplicate' : `all ${spares.length} duplicates`}`;
    const all = spares.length > 0 && button(label, () => this.quarantineAll(), { key: 'A', className: 'primary' });
    const refused =
      refusals.length > 0 &&
      make('div', { className: 'refusals', role: 'alert' }, make('h2', '', 'Left as it was'), noteList(refusals));
    fill(this.element, make('header', 'detail-head', title, all), refused, this.stage, this.cardList(copies, card));
    // The pick never moves on by itself, so that a key pressed twice cannot act on a copy that the user has not seen.
    const others = this.pickable();
    this.pick(others.find(({ id }) => id === this.picked?.id) ?? spares[0] ?? others[0]);
  }

  /** Acts on the picked copy, if the action suits its state. */
  act(action: CopyAction): void {
    const { id: file, state } = this.picked!;
    if ((action === 'restore') === (state === 'spare')) return;
    this.send(action === 'quarantine' ? { action, group: this.id, files: [file] } : { action, group: this.id, file });
  }

  quarantineAll(): void {
    const files = this.#spares().map(({ id }) => id);
    if (files.length > 0) this.send({ action: 'quarantine', group: this.id, files });
  }

  /** Starts the player afresh, after `close` has stopped it for an action that came to nothing. */
  reopen(): void {
    this.pick(this.picked!);
  }

  protected pickable(): CopyView[] {
    return this.#view.copies.filter(({ state }) => state !== 'keep');
  }

  protected makePlayer(copy: CopyView): Player {
    const { copies } = this.#view;
    const keeper = copies.find(({ state }) => state === 'keep')!;
    const endOf = ({ offsetSeconds, speed, durationSeconds }: CopyView): number =>
      offsetSeconds + speed * durationSeconds;
    const stretch = {
      startSeconds: Math.min(keeper.offsetSeconds, copy.offsetSeconds),
      endSeconds: Math.max(endOf(keeper), endOf(copy)),
    };
    const side = (file: CopyView, label: string): Side => ({
      file,
      label,
      offsetSeconds: file.offsetSeconds,
      speed: file.speed,
    });
    return new Player([side(keeper, 'Keep'), side(copy, 'Compare')], stretch, copies[0].durationSeconds / 2);
  }

  #spares(): CopyView[] {
    return this.#view.copies.filter(({ state, unavailable }) => state === 'spare' && unavailable !== 'offline');
  }
}
