import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes } from '../../../util/units.js';
import type { Action, CopyView, GroupView } from '../../api/index.js';
import { commonSegments, passagesOf } from '../../timing.js';
import { Button, Heading } from '../controls.js';
import { LossDialog } from '../dialogs/loss-dialog.js';
import { Comparison } from '../player/comparison.js';
import { useKeys } from '../state/keys.js';
import { useSession } from '../state/session.js';
import { copies as countCopies } from '../words.js';
import { FactLabels } from './facts.js';
import { Cards, FileCard, usePicking } from './file-card.js';
import { CopyBadge, Verdict } from './verdict.js';

type Offer = [key: string, label: string, run: () => void, hint?: string];

export function GroupDetail({ view, isCurrent }: { view: GroupView; isCurrent: boolean }): VNode {
  const { row, copies, keepReason } = view;
  const { status, perform } = useSession();
  const keeper = copies.find(({ state }) => state === 'keep')!;
  const others = copies.filter((copy) => copy !== keeper);
  const undecided = others.filter(({ state, isKeptToo }) => state === 'spare' && !isKeptToo);
  const [pickedId, setPickedId] = useState((undecided[0] ?? others[0])?.id);
  const picked = others.find(({ id }) => id === pickedId) ?? others.at(0);
  const index = picked ? others.indexOf(picked) : 0;
  usePicking(index, others.length, (next) => setPickedId(others[next]?.id));

  const [doubtful, setDoubtful] = useState<CopyView[]>();
  const [isSending, setSending] = useState(false);
  const isPending = isSending || status.tasks.some(({ group }) => group === row.id || group === undefined);
  const send = (action: Action): void => {
    // It would be aimed at a group that is about to change.
    if (isPending || !isCurrent) return;
    setSending(true);
    void perform(action).finally(() => setSending(false));
  };
  const about = (chosen: CopyView[]): { group: number; files: number[] } => ({
    group: row.id,
    files: chosen.map(({ id }) => id),
  });
  const move = (chosen: CopyView[]): void => {
    if (!chosen.some(({ assessment }) => assessment!.additions.length > 0)) {
      send({ action: 'quarantine', ...about(chosen), accept: [] });
    } else if (isCurrent && !isPending) setDoubtful(chosen);
  };

  const offersFor = (copy: CopyView): Offer[] => {
    const act = (action: 'keep' | 'ignore' | 'restore') => () => send({ action, group: row.id, file: copy.id });
    if (copy.state === 'keep' || copy.unavailable === 'deleted') return [];
    if (copy.state === 'quarantined') return [['B', 'Put back', act('restore')]];
    if (copy.state === 'ignored' || copy.isKeptToo) return [['B', 'Unmark', act('restore')]];
    const isThere = copy.unavailable !== 'offline';
    const offers: (Offer | false)[] = [
      !keeper.isReference && !copy.damaged && isThere && ['K', 'Keep instead', act('keep')],
      ['T', 'Keep too', () => send({ action: 'keepToo', ...about([copy]) }), 'Leave it where it is'],
      ['N', 'Not a duplicate', act('ignore')],
      isThere && ['Q', 'Move', () => move([copy]), 'Move it to the quarantine'],
    ];
    return offers.filter((offer) => offer !== false);
  };
  const movable = undecided.filter(({ unavailable }) => unavailable !== 'offline');
  const unverified = movable.filter(
    ({ assessment }) => !assessment!.isVerified && assessment!.standing !== 'identical',
  );
  const groupOffers = [
    unverified.length > 0 && [
      'C',
      'Check',
      () => send({ action: 'check', ...about(unverified) }),
      'Read the copies from end to end, and move nothing',
    ],
    undecided.length > 0 && ['S', 'Keep all', () => send({ action: 'keepToo', ...about(undecided) })],
    movable.length > 0 && [
      'A',
      movable.length === 1 ? 'Move the duplicate' : `Move ${movable.length} duplicates`,
      () => move(movable),
    ],
  ].filter(Boolean) as Offer[];
  const inReach = [...groupOffers, ...(picked ? offersFor(picked) : [])];
  useKeys(Object.fromEntries(inReach.map(([key, , run]) => [key.toLowerCase(), run])));

  const buttons = (offers: Offer[], hasKeys: boolean): VNode[] =>
    offers.map(([key, label, onClick, title]) => (
      <Button
        {...{ key, onClick, title }}
        shortcut={hasKeys && key}
        look={key === 'A' && row.standing !== 'look' ? 'primary' : undefined}
        isDisabled={isPending}
      >
        {label}
      </Button>
    ));
  const card = (copy: CopyView): VNode => (
    <FileCard
      key={copy.id}
      file={copy}
      peers={copies}
      badge={<CopyBadge copy={copy} />}
      buttons={buttons(offersFor(copy), copy === picked)}
      isPicked={copy === picked}
      onPick={copy === keeper ? undefined : () => setPickedId(copy.id)}
    >
      <Verdict copy={copy} keepReason={keepReason} />
    </FileCard>
  );
  const summary = `${countCopies(copies.length)}, ${row.isDone ? 'done' : `${formatBytes(row.spareBytes)} to win`}`;
  return (
    <>
      <Heading title={row.name} summary={summary}>
        {buttons(groupOffers, true)}
      </Heading>
      <section class="cards" aria-label="Copies">
        <FactLabels />
        {card(keeper)}
        <Cards items={others} picked={index} card={card} />
      </section>
      {picked && (
        <Comparison
          // A new player lets go of the files, which Windows will not move while they are open.
          key={`${keeper.id} ${picked.id} ${picked.state} ${isPending}`}
          sides={{ a: { file: keeper, label: 'Keep' }, b: { file: picked, label: 'Compare' } }}
          isMirrored={isMirrored(keeper) !== isMirrored(picked)}
          passages={passagesOf(commonSegments(keeper.segments, picked.segments), {
            a: keeper.durationSeconds,
            b: picked.durationSeconds,
          })}
        />
      )}
      {doubtful && (
        <LossDialog
          copies={doubtful}
          onClose={() => setDoubtful(undefined)}
          onMove={(chosen, accept) => send({ action: 'quarantine', ...about(chosen), accept })}
        />
      )}
    </>
  );
}

function isMirrored({ differences }: CopyView): boolean {
  return differences.includes('mirrored');
}
