import type { VNode } from 'preact';
import type { VersionView } from '../../api/index.js';
import { passagesOf } from '../../timing.js';
import { Badge, Heading } from '../controls.js';
import { Comparison } from '../player/comparison.js';
import { reasonsIn } from '../words.js';
import { FactLabels } from './facts.js';
import { FileCard } from './file-card.js';

export function VersionDetail({ view: { a, b, differences, segments } }: { view: VersionView }): VNode {
  const how = [differences.includes('recut') && 'another cut', differences.includes('sound') && 'other sound'];
  const summary = `The same video with ${how.filter(Boolean).join(' and ') || 'differences'}. Neither replaces the other, so both stay.`;
  return (
    <>
      <Heading title={a.name} summary={summary} />
      <section class="cards" aria-label="Versions">
        <FactLabels />
        {[a, b].map((file, i) => (
          <FileCard file={file} peers={[a, b]} badge={<Badge tone="accent">Version {'AB'[i]}</Badge>}>
            <p>{reasonsIn(file.additions)}</p>
          </FileCard>
        ))}
      </section>
      <Comparison
        sides={{ a: { file: a, label: 'A' }, b: { file: b, label: 'B' } }}
        isMirrored={differences.includes('mirrored')}
        passages={passagesOf(segments, { a: a.durationSeconds, b: b.durationSeconds })}
        hasTimelines
      />
    </>
  );
}
