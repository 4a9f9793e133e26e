import type { VNode } from 'preact';
import type { AdditionKind } from '../../../match/types.js';
import type { CopyView } from '../../api/index.js';
import { Button, Dialog, Notes } from '../controls.js';
import { reasonsIn } from '../words.js';

interface LossDialogProps {
  copies: CopyView[];
  onMove: (copies: CopyView[], accept: AdditionKind[]) => void;
  onClose: () => void;
}

/** Asks before a move that loses something. Only the kinds of loss that it lists are accepted. */
export function LossDialog({ copies, onMove, onClose }: LossDialogProps): VNode {
  const losses = copies.flatMap(({ assessment }) => assessment!.additions);
  const notes = copies.map(({ name, assessment }) => ({ name, text: reasonsIn(assessment!.additions) }));
  const harmless = copies.filter(({ assessment }) => assessment!.standing !== 'look');
  const move = (chosen: CopyView[], accept: AdditionKind[]): void => {
    onClose();
    onMove(chosen, accept);
  };
  return (
    <Dialog title="Something would be lost" onClose={onClose}>
      <Notes notes={notes.filter(({ text }) => text)} />
      <p class="hint">It can be put back until the quarantine is purged.</p>
      <div class="buttons">
        <Button hasFocus onClick={onClose}>
          Cancel
        </Button>
        {harmless.length > 0 && <Button onClick={() => move(harmless, [])}>Move only the others</Button>}
        <Button look="danger" onClick={() => move(copies, [...new Set(losses.map(({ kind }) => kind))])}>
          Move anyway
        </Button>
      </div>
    </Dialog>
  );
}
