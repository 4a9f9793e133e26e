import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount, formatDuration } from '../../../util/units.js';
import type { HostView, PartView, Span } from '../../api/index.js';
import { lengthOf } from '../../timing.js';
import { Badge, Heading } from '../controls.js';
import { Comparison } from '../player/comparison.js';
import { kindName, spanText } from '../words.js';
import { FactLabels } from './facts.js';
import { Cards, FileCard, usePicking } from './file-card.js';

/** A part is drawn at least this wide, so that 10 s of a two-hour film can be seen and clicked. */
const LEAST_WIDTH_PERCENT = 3;

/** A longer video with the parts of it that other files hold. */
export function HostDetail({ view }: { view: HostView }): VNode {
  const { file, parts } = view;
  const [index, setIndex] = useState(0);
  usePicking(index, parts.length, setIndex);
  const { inHost, inPart, differences, file: part } = parts[index];
  const share = ({ coverage }: Span): string => (coverage < 0.01 ? 'under 1%' : `${Math.round(coverage * 100)}%`);
  const card = (each: PartView, i: number): VNode => (
    <FileCard
      file={each.file}
      peers={[]}
      badge={<Badge>Part {i + 1}</Badge>}
      isPicked={i === index}
      onPick={() => setIndex(i)}
    >
      <p>{`Its ${spanText(each.inPart)} (${share(each.inPart)} of it) is the host's ${spanText(each.inHost)} (${share(each.inHost)}).`}</p>
      {each.differences.map((name) => (
        <span class="difference">{kindName(name)}</span>
      ))}
    </FileCard>
  );
  return (
    <>
      <Heading
        title={file.name}
        summary={`${formatCount(parts.length, 'part')} found in other files. Parts and their hosts are never moved.`}
      />
      <section class="cards" aria-label="Host and parts">
        <FactLabels />
        <FileCard file={file} peers={[]} badge={<Badge tone="accent">Host</Badge>}>
          <PartLanes view={view} picked={index} onPick={setIndex} />
        </FileCard>
        <Cards items={parts} picked={index} card={card} />
      </section>
      <Comparison
        key={index}
        sides={{ a: { file, label: 'Host' }, b: { file: part, label: 'Part' } }}
        isMirrored={differences.includes('mirrored')}
        passages={[{ startSeconds: 0, endSeconds: lengthOf(inHost), a: inHost, b: inPart, isCommon: true }]}
      />
    </>
  );
}

function PartLanes(props: { view: HostView; picked: number; onPick: (index: number) => void }): VNode {
  const { file, parts } = props.view;
  const length = parts.reduce((longest, { inHost }) => Math.max(longest, inHost.endSeconds), file.durationSeconds);
  const lanes: { end: number; bars: VNode[] }[] = [];
  for (const [i, { file: part, inHost }] of parts.entries()) {
    const width = Math.max((lengthOf(inHost) / length) * 100, LEAST_WIDTH_PERCENT);
    const left = Math.min((inHost.startSeconds / length) * 100, 100 - width);
    const lane = lanes.find(({ end }) => end <= left) ?? lanes[lanes.push({ end: 0, bars: [] }) - 1];
    lane.end = left + width;
    lane.bars.push(
      <button
        type="button"
        class="bar"
        title={`${part.name}, ${spanText(inHost)}`}
        aria-pressed={i === props.picked}
        style={{ left: `${left}%`, width: `${width}%` }}
        onClick={() => props.onPick(i)}
      >
        {i + 1}
      </button>,
    );
  }
  return (
    <div class="part-lanes" role="group" aria-label="Where the parts are">
      {lanes.map(({ bars }) => (
        <div class="lane">{bars}</div>
      ))}
      <div class="scale">
        {[0, 0.25, 0.5, 0.75, 1].map((share) => (
          <span>{formatDuration(length * share)}</span>
        ))}
      </div>
    </div>
  );
}
