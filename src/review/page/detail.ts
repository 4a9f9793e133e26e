import { fill, make } from './dom.js';
import type { Player } from './player.js';

/** Beyond this many cards, more are shown on request: a video can have thousands of copies. */
const CARDS_AT_ONCE = 20;

/** The right-hand side of the page: a player above a list of cards, one of which is picked for it. */
export abstract class Detail<Item> {
  readonly element = make('div', 'detail-body');
  player: Player | undefined;
  protected picked: Item | undefined;
  protected readonly stage = make('div');
  readonly #cards = new Map<Item, HTMLElement>();
  #limit = CARDS_AT_ONCE;

  protected abstract pickable(): Item[];
  protected abstract makePlayer(item: Item): Player;

  pickNext(by: number): void {
    const items = this.pickable();
    const next = items[items.indexOf(this.picked!) + by];
    if (!this.#cards.has(next)) return;
    this.pick(next);
    this.#cards.get(next)?.scrollIntoView({ block: 'nearest' });
  }

  close(): void {
    this.player?.close();
    this.player = undefined;
  }

  pick(item: Item): void {
    if (item === this.picked && this.player) return;
    this.close();
    this.picked = item;
    this.player = this.makePlayer(item);
    fill(this.stage, this.player.element);
    for (const [other, card] of this.#cards) card.ariaCurrent = String(other === item);
  }

  protected cardList(items: Item[], makeCard: (item: Item) => HTMLElement): HTMLElement {
    const list = make('div', 'cards');
    const pickable = new Set(this.pickable());
    const draw = (): void => {
      this.#cards.clear();
      for (const item of items.slice(0, this.#limit)) {
        const card = Object.assign(makeCard(item), { ariaCurrent: String(item === this.picked) });
        // Captured, so that a button on the card acts after the pick.
        if (pickable.has(item)) card.addEventListener('click', () => this.pick(item), { capture: true });
        this.#cards.set(item, card);
      }
      const onclick = (): void => {
        this.#limit += CARDS_AT_ONCE;
        draw();
      };
      const hidden = items.length - this.#limit;
      fill(
        list,
        ...this.#cards.values(),
        hidden > 0 && make('button', { type: 'button', onclick }, `Show more (${hidden} left)`),
      );
    };
    draw();
    return list;
  }
}
