import type { VNode } from 'preact';
import { Button, Dialog } from '../controls.js';

const KEYS: Record<string, [keys: string, does: string][]> = {
  'Get around': [
    ['↑ ↓', 'Previous or next group'],
    ['← →', 'Pick another copy'],
    ['[ ]', 'Previous or next tab'],
    ['/', 'Search; Enter leaves the field'],
    ['R', 'Keeper rules'],
    ['M', 'Move all that are safe'],
    ['X', 'Cancel what is under way'],
    ['U', 'Undo'],
  ],
  Decide: [
    ['A', "Move the group's duplicates"],
    ['S', 'Keep all of the group'],
    ['C', 'Check the group from end to end'],
    ['Q', 'Move the picked copy'],
    ['K', 'Keep it instead'],
    ['T', 'Keep it too'],
    ['N', 'It is not a duplicate'],
    ['B', 'Put it back, or unmark it'],
  ],
  'Look and listen': [
    ['Space', 'Play or pause'],
    [', .', '5 seconds, or one frame up close'],
    ['H', 'Hear the next sound track'],
    ['D', 'Jump to the next difference'],
    ['F', 'Full screen'],
    ['Z', 'Look closer, then zoom'],
    ['W', 'Up close: wipe or side by side'],
    ['← ↑ ↓ →', 'Up close: pan'],
  ],
};

export function KeysDialog({ onClose }: { onClose: () => void }): VNode {
  return (
    <Dialog title="Keyboard" class="keys" onClose={onClose}>
      <div class="key-columns">
        {Object.entries(KEYS).map(([title, lines]) => (
          <div>
            <h3>{title}</h3>
            <dl>
              {lines.map(([keys, does]) => (
                <>
                  <dt>
                    {keys.split(' ').map((key) => (
                      <kbd>{key}</kbd>
                    ))}
                  </dt>
                  <dd>{does}</dd>
                </>
              ))}
            </dl>
          </div>
        ))}
      </div>
      <div class="buttons">
        <Button onClick={onClose}>Close</Button>
      </div>
    </Dialog>
  );
}
