import { formatCount, formatDuration } from '../../util/units.js';
import type { Alignment, HostView, PartView, Span } from '../api.js';
import { cardHead, differenceName } from './copy-card.js';
import { Detail } from './detail.js';
import { badge, fill, make } from './dom.js';
import { Player } from './player.js';
import { strip } from './strip.js';
import type { Side } from './track.js';

const OWN_TIME: Alignment = { offsetSeconds: 0, speed: 1 };
/** A part is drawn at least this wide, so that 10 s of a two-hour film can be seen and clicked. */
const LEAST_WIDTH_PERCENT = 2.5;

/** A longer video with the parts of it that other files hold, drawn on its timeline. */
export class HostDetail extends Detail<PartView> {
  constructor(private readonly view: HostView) {
    super();
    const { file, parts } = view;
    const summary = `${formatCount(parts.length, 'part')} found in other files. Parts and their hosts are never moved.`;
    const head = make('header', 'detail-head', make('div', '', make('h1', '', file.name), make('p', '', summary)));
    const host = make('article', 'card keep', cardHead(file, badge('Host', 'good')), this.#timeline());
    fill(
      this.element,
      head,
      this.stage,
      host,
      this.cardList(parts, (part) => this.#card(part)),
    );
    this.pick(parts[0]);
  }

  protected pickable(): PartView[] {
    return this.view.parts;
  }

  protected makePlayer(part: PartView): Player {
    const host = { file: this.view.file, label: 'Host', ...OWN_TIME };
    const { startSeconds, endSeconds } = part.inHost;
    const sides: [Side, Side] = [host, { file: part.file, label: 'Part', ...alignmentOf(part) }];
    return new Player(sides, part.inHost, (startSeconds + endSeconds) / 2);
  }

  #timeline(): HTMLElement {
    const { file, parts } = this.view;
    const length = parts.reduce((longest, { inHost }) => Math.max(longest, inHost.endSeconds), file.durationSeconds);
    const laneEnds: number[] = [];
    const lanes: HTMLElement[] = [];
    parts.forEach((part, i) => {
      const width = Math.max(((part.inHost.endSeconds - part.inHost.startSeconds) / length) * 100, LEAST_WIDTH_PERCENT);
      const left = Math.min((part.inHost.startSeconds / length) * 100, 100 - width);
      const title = `${part.file.name}, ${describeSpan(part.inHost)}`;
      const bar = make(
        'button',
        { type: 'button', className: 'bar', title, ariaLabel: title, onclick: () => this.pick(part) },
        String(i + 1),
      );
      Object.assign(bar.style, { left: `${left}%`, width: `${width}%` });
      const free = laneEnds.findIndex((end) => end <= left);
      const lane = free < 0 ? lanes.push(make('div', 'lane')) - 1 : free;
      laneEnds[lane] = left + width;
      lanes[lane].append(bar);
    });
    const scale = make(
      'div',
      'scale',
      ...[0, 0.25, 0.5, 0.75, 1].map((share) => make('span', '', formatDuration(length * share))),
    );
    const pictures = strip(file, OWN_TIME, { startSeconds: 0, endSeconds: length });
    return make('div', { className: 'timeline', role: 'group', ariaLabel: 'Timeline' }, pictures, ...lanes, scale);
  }

  #card(part: PartView): HTMLElement {
    const { file, inHost, inPart, differences } = part;
    const share = ({ coverage }: Span): string => (coverage < 0.01 ? 'under 1%' : `${Math.round(coverage * 100)}%`);
    const facts = [
      ['In the host', `${describeSpan(inHost)} (${share(inHost)} of it)`],
      ['In this file', `${describeSpan(inPart)} (${share(inPart)} of it)`],
    ].map(([label, text]) => make('div', '', make('dt', '', label), make('dd', '', text)));
    const found = make('div', 'findings', ...differences.map((name) => badge(differenceName(name), 'warn')));
    return make(
      'article',
      { className: 'card', ariaLabel: file.name },
      cardHead(file, badge(`Part ${this.view.parts.indexOf(part) + 1}`)),
      strip(file, OWN_TIME, inPart),
      make('div', 'card-foot', make('dl', 'facts wide', ...facts), found),
    );
  }
}

function alignmentOf({ inHost, inPart }: PartView): Alignment {
  const speed = (inHost.endSeconds - inHost.startSeconds) / (inPart.endSeconds - inPart.startSeconds);
  return { offsetSeconds: inHost.startSeconds - speed * inPart.startSeconds, speed };
}

function describeSpan({ startSeconds, endSeconds }: Span): string {
  return `${formatDuration(startSeconds)} to ${formatDuration(endSeconds)}`;
}
