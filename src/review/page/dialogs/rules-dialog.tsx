import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { NAMED_RULES, type KeeperRule } from '../../api/index.js';
import { Button, Dialog, Folder } from '../controls.js';
import { FolderInput } from '../list/filters.js';
import { useSession } from '../state/session.js';
import { capitalised } from '../words.js';

export function RulesDialog({ onClose }: { onClose: () => void }): VNode {
  const { status, perform } = useSession();
  const [rules, setRules] = useState(status.rules);
  const [folder, setFolder] = useState('');
  // A folder that was typed but not yet added is meant too.
  const withTyped = folder.trim() ? [...rules, { folder: folder.trim() }] : rules;
  const addFolder = (event?: Event): void => {
    event?.preventDefault();
    setRules(withTyped);
    setFolder('');
  };
  const raise = (i: number): void => setRules(rules.toSpliced(i - 1, 2, rules[i], rules[i - 1]));
  const apply = (): void => {
    onClose();
    void perform({ action: 'setRules', rules: withTyped });
  };
  return (
    <Dialog title="Keeper rules" onClose={onClose}>
      <p class="hint">
        They choose the copy to keep in every group where you have not. The first rule that tells the copies apart
        decides. Nothing moves yet.
      </p>
      <ol class="rules">
        {rules.map((rule, i) => (
          <li key={JSON.stringify(rule)}>
            <RuleName rule={rule} />
            <Button look="quiet" icon="up" label="Earlier" isDisabled={i === 0} onClick={() => raise(i)} />
            <Button look="quiet" icon="close" label="Remove" onClick={() => setRules(rules.toSpliced(i, 1))} />
          </li>
        ))}
        <li class="last">
          <span>The best copy, as the scan judged it</span>
        </li>
      </ol>
      <form class="add-rule" onSubmit={addFolder}>
        <label>
          <span>Prefer a folder</span>
          <FolderInput value={folder} onChange={setFolder} />
        </label>
        <Button isDisabled={!folder.trim()} onClick={addFolder}>
          Add
        </Button>
      </form>
      <div class="add-rule" role="group" aria-label="Add a rule">
        {NAMED_RULES.map((rule) => (
          <Button isDisabled={rules.includes(rule)} onClick={() => setRules([...rules, rule])}>
            + {capitalised(rule)}
          </Button>
        ))}
      </div>
      <div class="buttons">
        <Button onClick={onClose}>Cancel</Button>
        <Button look="primary" onClick={apply}>
          Apply to all groups
        </Button>
      </div>
    </Dialog>
  );
}

function RuleName({ rule }: { rule: KeeperRule }): VNode {
  if (typeof rule === 'string') return <span>The {rule} file</span>;
  return (
    <span>
      In <Folder path={rule.folder} />
    </span>
  );
}
