import type { VNode } from 'preact';
import { formatDuration } from '../../../util/units.js';
import { lengthOf, positionAt, type Passage } from '../../timing.js';
import { Button } from '../controls.js';
import { useKeys } from '../state/keys.js';
import { BlankFrame, Thumbnail } from '../thumbnail.js';
import { spanText } from '../words.js';
import type { Pair } from './comparison.js';
import { SIDES } from './playback.js';

type Seeking = Pair & { onSeek: (seconds: number) => void };

const STRIP_MOMENTS = 5;
/** A jump lands this far inside a difference, since its ends are known only roughly. */
const LANDING_SECONDS = 1;

/** Both videos drawn on the shared timeline, with the footage that only one has marked. */
export function Timelines({ sides, passages, seconds, onSeek }: Seeking & { seconds?: number }): VNode {
  const total = passages.at(-1)?.endSeconds ?? 0;
  const percent = (part: number): string => `${(part / total) * 100}%`;
  const differences = passages.filter(({ isCommon }) => !isCommon);
  const landing = (passage: Passage): number => passage.startSeconds + Math.min(LANDING_SECONDS, lengthOf(passage) / 2);
  const next = differences.find((passage) => landing(passage) > (seconds ?? -1)) ?? differences.at(0);
  useKeys({ d: next && (() => onSeek(landing(next))) });
  const describe = ({ a, b }: Passage): string =>
    a && b ? `Differs at ${spanText(a)}` : `Only ${sides[a ? 'a' : 'b'].label}: ${spanText((a ?? b)!)}`;
  return (
    <div class="timelines" role="group" aria-label="Timelines">
      {SIDES.map((side) => (
        <div class="timeline">
          <span>{sides[side].label}</span>
          <div class="lane" onClick={(event) => onSeek(total * shareAcross(event))}>
            {passages.map((passage) => {
              const own = passage[side];
              const width = own && percent(lengthOf(passage.isCommon ? passage : own));
              const style = { left: percent(passage.startSeconds), width };
              return own && <span class={passage.isCommon ? 'common' : 'own'} title={spanText(own)} style={style} />;
            })}
            {seconds !== undefined && <i style={{ left: percent(seconds) }} />}
          </div>
        </div>
      ))}
      <div class="jumps">
        {differences.length === 0 && (
          <p>The pictures are the same throughout. Listen to each to hear the difference.</p>
        )}
        {differences.map((passage) => (
          <Button shortcut={passage === next && 'D'} onClick={() => onSeek(landing(passage))}>
            {describe(passage)}
          </Button>
        ))}
      </div>
    </div>
  );
}

/** The same moments in both videos, so that true copies show the same pictures in each column. */
export function Strips({ sides, passages, onSeek }: Seeking): VNode {
  const total = passages.at(-1)?.endSeconds ?? 0;
  const moments = Array.from({ length: STRIP_MOMENTS }, (_, i) => (total * (i + 0.5)) / STRIP_MOMENTS);
  return (
    <section class="strips" aria-label="The same moments in both">
      {SIDES.map((side) => {
        const { file } = sides[side];
        const cell = (moment: number): VNode => {
          const own = positionAt(passages, side, moment);
          if (file.unavailable || !own) return <BlankFrame text={own ? 'No picture' : 'Not in this copy'} />;
          return (
            <>
              <Thumbnail file={file.id} seconds={Math.min(own.seconds, file.durationSeconds)} />
              <span class="stamp">{formatDuration(own.seconds)}</span>
            </>
          );
        };
        return (
          <div class="strip" role="group" aria-label={file.name}>
            {moments.map((moment) => (
              <div onClick={() => onSeek(moment)}>{cell(moment)}</div>
            ))}
          </div>
        );
      })}
    </section>
  );
}

/** How far across its element the pointer is, from 0 to 1. */
export function shareAcross({ clientX, currentTarget }: MouseEvent): number {
  const { left, width } = (currentTarget as HTMLElement).getBoundingClientRect();
  return Math.min(Math.max((clientX - left) / width, 0), 1);
}
