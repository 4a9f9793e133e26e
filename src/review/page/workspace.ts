import { formatBytes, formatCount, formatNumber } from '../../util/units.js';
import type { Action, ActionResult, GroupView, HostView, Note, Ready, Row } from '../api.js';
import { getJson, messageOf, sendAction } from './client.js';
import { button, byId, fill, make, noteList, notice, type Child } from './dom.js';
import { confirmDespite, toast } from './feedback.js';
import { GroupDetail } from './group-detail.js';
import { HostDetail } from './host-detail.js';
import { RowList } from './row-list.js';

const TABS = { groups: 'Duplicates', hosts: 'Parts', skipped: 'Skipped' };
type Tab = keyof typeof TABS;

const TYPING_PAUSE_MS = 150;
/** More than anyone reads. The filter finds the rest. */
const SKIPPED_SHOWN = 500;

/** The results of a finished scan: the list on the left, what is chosen in it on the right, and the actions. */
export class Workspace {
  readonly list = new RowList(byId('list'), (id) => void this.#load((signal) => this.#open(id, signal)));
  detail: GroupDetail | HostDetail | undefined;
  readonly #search = byId<HTMLInputElement>('search');
  #tab: Tab;
  #loading = new AbortController();
  #isActing = false;

  constructor(private status: Ready) {
    this.#tab = status.groups === 0 && status.hosts > 0 ? 'hosts' : 'groups';
    for (const id of ['workspace', 'undo', 'show-keys']) byId(id).hidden = false;
    byId('undo').onclick = () => this.perform({ action: 'undo' });
    let typing: number | undefined;
    this.#search.oninput = () => {
      clearTimeout(typing);
      typing = setTimeout(() => this.#showTab(this.#tab), TYPING_PAUSE_MS);
    };
    this.#showTab(this.#tab);
  }

  get group(): GroupDetail | undefined {
    return this.detail instanceof GroupDetail ? this.detail : undefined;
  }

  /** Ignored while another action runs: it was aimed at a page that is about to change. */
  perform(action: Action): void {
    if (this.#isActing) return;
    this.#setActing(true);
    this.group?.close();
    this.#perform(action)
      .catch((error) => toast(messageOf(error), 'bad'))
      .finally(() => {
        this.#setActing(false);
        this.group?.reopen();
      });
  }

  async #perform(action: Action): Promise<void> {
    toast(action.action === 'quarantine' ? 'Checking and moving…' : 'Working…', 'busy');
    const result = await sendAction(action);
    toast(result.message ?? '');
    if (action.action !== 'quarantine' || result.warnings.length === 0) return this.#showResult(result, action);
    if (await confirmDespite(result.warnings)) await this.#perform({ ...action, isConfirmed: true });
  }

  #showResult({ status, group, refusals }: ActionResult, { action }: Action): void {
    this.status = status;
    this.#drawStatus();
    if (!group) return;
    if (this.#tab === 'groups') this.list.update(group.row);
    if (action === 'undo' && this.#tab === 'groups' && this.group?.id !== group.row.id) {
      this.#loading.abort();
      this.list.mark(group.row.id);
      this.#showDetail(new GroupDetail(group, (next) => this.perform(next)));
    }
    if (this.group?.id === group.row.id) this.group.show(group, refusals);
    else if (refusals.length > 0) toast(`${refusals[0].name}: ${refusals[0].text}`, 'bad');
    if (refusals.length > 0) byId('detail').scrollTop = 0;
  }

  #showTab(tab: Tab): void {
    this.#tab = tab;
    this.#drawStatus();
    void this.#load(async (signal) => {
      const path = `api/${tab}?search=${encodeURIComponent(this.#search.value)}`;
      const found = await getJson<Row[] | Note[]>(path, signal);
      this.list.show(tab === 'skipped' ? [] : (found as Row[]), tab === 'hosts' ? 'part' : 'copy');
      if (found.length === 0) this.#showInstead(this.#emptyNotice());
      else if (tab === 'skipped') this.#showInstead(skippedList(found as Note[]));
      else await this.#open(this.list.rows[0].id, signal);
    });
  }

  async #open(id: number, signal: AbortSignal): Promise<void> {
    this.list.mark(id);
    const view = await getJson<GroupView | HostView>(`api/${this.#tab}/${id}`, signal);
    this.#showDetail('row' in view ? new GroupDetail(view, (action) => this.perform(action)) : new HostDetail(view));
  }

  /** Only the latest load counts. Meanwhile no key or click can act on what is about to be replaced. */
  async #load(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    this.detail?.close();
    if (this.detail) this.detail.element.inert = true;
    this.detail = undefined;
    try {
      await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      const retry = button('Try again', () => this.#showTab(this.#tab));
      this.#showInstead(notice('bad', 'This could not be loaded', messageOf(error), retry));
    }
  }

  #showDetail(detail: GroupDetail | HostDetail): void {
    this.#showInstead(detail.element);
    this.detail = detail;
  }

  #showInstead(content: Child): void {
    this.detail?.close();
    fill(byId('detail'), content);
    byId('detail').scrollTop = 0;
  }

  #emptyNotice(): HTMLElement {
    const { files, skipped } = this.status;
    if (this.#search.value.trim()) return notice('plain', 'Nothing matches the filter', 'Try fewer or other words.');
    if (files === 0)
      return notice('plain', 'No videos found', 'There are no video files in the folders that were scanned.');
    const rest = skipped > 0 && `${formatCount(skipped, 'file')} could not be checked. See Skipped for the reasons.`;
    return notice('good', 'No duplicates', `None found among ${formatCount(files, 'video')}.`, rest);
  }

  #drawStatus(): void {
    const { files, spareBytes, quarantinedBytes, quarantine, lastAction } = this.status;
    const total = (amount: string, label: string): HTMLElement =>
      make('span', '', make('strong', '', amount), ` ${label}`);
    fill(
      byId('totals'),
      total(formatNumber(files), files === 1 ? 'video' : 'videos'),
      total(formatBytes(spareBytes), 'in duplicates'),
      quarantinedBytes > 0 && total(formatBytes(quarantinedBytes), 'in quarantine'),
    );
    Object.assign(byId('undo'), { disabled: lastAction === undefined, title: lastAction ?? 'Nothing to undo' });
    fill(byId('quarantine'), 'Nothing is deleted. Duplicates move to ', make('code', '', quarantine));
    const tabs = (Object.keys(TABS) as Tab[]).filter((tab) => tab === 'groups' || this.status[tab] > 0);
    fill(byId('tabs'), ...tabs.map((tab) => this.#tabButton(tab)));
  }

  #tabButton(tab: Tab): HTMLElement {
    const properties = {
      type: 'button' as const,
      ariaPressed: String(tab === this.#tab),
      onclick: () => this.#showTab(tab),
    };
    return make('button', properties, `${TABS[tab]} `, make('span', '', formatNumber(this.status[tab])));
  }

  #setActing(isActing: boolean): void {
    this.#isActing = isActing;
    byId('workspace').ariaBusy = String(isActing);
  }
}

function skippedList(notes: Note[]): HTMLElement {
  const more = notes.length > SKIPPED_SHOWN ? ` The first ${SKIPPED_SHOWN} are shown.` : '';
  const summary = make('p', '', `${formatCount(notes.length, 'file')} could not be checked for duplicates.${more}`);
  const head = make('header', 'detail-head', make('div', '', make('h1', '', 'Skipped files'), summary));
  return make('div', 'detail-body', head, make('div', 'card', noteList(notes.slice(0, SKIPPED_SHOWN))));
}
