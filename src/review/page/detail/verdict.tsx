import type { VNode } from 'preact';
import { formatDuration } from '../../../util/units.js';
import type { Assessment, CopyView } from '../../api/index.js';
import { Badge } from '../controls.js';
import { kindName, reasonsIn, sentence, STANDING_NAMES, type Tone } from '../words.js';

const STATE_NAMES = { quarantined: 'In quarantine', ignored: 'Not a duplicate', keep: 'Keep' };

export function CopyBadge({
  copy: { state, isReference, isKeptToo, assessment, unavailable },
}: {
  copy: CopyView;
}): VNode {
  if (unavailable === 'deleted') return <Badge>Deleted</Badge>;
  if (state === 'keep') return <Badge tone="accent">{isReference ? 'Reference' : 'Keep'}</Badge>;
  if (state !== 'spare' || isKeptToo) return <Badge>{state === 'spare' ? 'Kept too' : STATE_NAMES[state]}</Badge>;
  const [name, tone] = STANDING_NAMES[assessment!.standing];
  return <Badge tone={tone}>{name}</Badge>;
}

/** Why a copy is kept or what it adds, then how it differs from the group's first. */
export function Verdict({ copy, keepReason }: { copy: CopyView; keepReason: string }): VNode {
  const [text, tone] = copy.assessment ? describe(copy.assessment) : [describeState(copy, keepReason), 'plain'];
  return (
    <>
      <p class={tone}>{text}</p>
      {copy.damaged && <Badge tone="bad">Damaged: it ends early</Badge>}
      {copy.unavailable === 'undecodable' && <Badge tone="warn">Cannot be decoded</Badge>}
      {copy.state !== 'keep' && differencesOf(copy).map((name) => <span class="difference">{name}</span>)}
    </>
  );
}

function describeState({ state, unavailable }: CopyView, keepReason: string): string {
  if (state === 'keep') return sentence(`kept because ${keepReason}`);
  if (unavailable === 'deleted') return 'It is no longer in the quarantine.';
  return state === 'ignored' ? 'Later scans keep it apart from this group.' : 'Moved, and can be put back.';
}

function describe({ standing, additions, obstacles, isVerified }: Assessment): [string, Tone] {
  const reasons = reasonsIn([...obstacles.map((reason) => ({ reason })), ...additions]);
  if (reasons) return [reasons, 'warn'];
  if (standing === 'identical') return ['The same bytes as the kept copy.', 'good'];
  if (standing === 'safe') return [`Adds nothing${isVerified ? ': both were read from end to end' : ''}.`, 'good'];
  return ['What it adds is not known yet. It is checked before it moves.', 'plain'];
}

function differencesOf({ distance, differences, speed, missingSeconds, extraSeconds, assessment }: CopyView): string[] {
  if (assessment?.standing === 'identical') return [];
  const named = differences.filter((name) => name !== 'trimmed' || missingSeconds + extraSeconds === 0);
  return [
    distance !== undefined && `${Math.floor((1 - distance) * 100 + 1e-9)}% alike`,
    ...named.map((name) => (name === 'speed' ? `Plays at ${speed.toFixed(2)}×` : kindName(name))),
    missingSeconds > 0 && `Trimmed: lacks ${formatDuration(Math.max(missingSeconds, 1))}`,
    extraSeconds > 0 && `${formatDuration(Math.max(extraSeconds, 1))} of extra footage`,
  ].filter((text) => text !== false);
}
