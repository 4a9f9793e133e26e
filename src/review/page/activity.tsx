import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { formatDuration, formatNumber } from '../../util/units.js';
import type { Progress, Task } from '../api/index.js';
import { Button, Notes } from './controls.js';
import { useKeys } from './state/keys.js';
import { useSession } from './state/session.js';
import { STEP_NAMES } from './words.js';

/** Long enough to read a line twice. What went wrong stays until it is dismissed. */
const GOOD_NEWS_MS = 6000;

export function ProgressBar({ share, label }: { share?: number; label: string }): VNode {
  const percent = share === undefined ? undefined : Math.floor(share * 100);
  return (
    <div class="meter" role="progressbar" aria-label={label} aria-valuenow={percent}>
      <div style={{ width: share === undefined ? '' : `${share * 100}%` }} />
    </div>
  );
}

export function timeLeft({ secondsLeft }: Progress): string | undefined {
  return secondsLeft === undefined ? undefined : `about ${formatDuration(Math.max(secondsLeft, 1))} left`;
}

/** What is under way and what came of it, below the results, so that the user can go on looking at other groups. */
export function Activity(): VNode {
  const { status, feedback, failure, dismiss } = useSession();
  const isBad = feedback !== undefined && (feedback.isFailure || feedback.refusalCount > 0);
  useEffect(() => {
    const timer = isBad ? undefined : setTimeout(dismiss, GOOD_NEWS_MS);
    return () => clearTimeout(timer);
  }, [feedback]);
  useKeys({ Escape: isBad && dismiss });
  return (
    <aside class="activity" aria-label="Activity">
      <div role="status">{!isBad && feedback?.message && <p class="toast">{feedback.message}</p>}</div>
      {failure !== undefined && !feedback?.isFailure && (
        <p class="panel bad" role="alert">
          {failure}
        </p>
      )}
      {isBad && (
        <div class={`panel ${feedback.isFailure ? 'bad' : 'warn'}`} role="alert">
          <div>
            <strong>{feedback.message ?? 'Nothing was changed.'}</strong>
            {feedback.refusalCount > 0 && (
              <div class="scroller" tabIndex={0} role="group" aria-label="What was not done">
                <Notes notes={feedback.refusals} total={feedback.refusalCount} />
              </div>
            )}
          </div>
          <Button icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
      {failure === undefined && status.tasks.length > 0 && <RunningTask tasks={status.tasks} />}
    </aside>
  );
}

function RunningTask({ tasks: [{ title, progress }, ...waiting] }: { tasks: Task[] }): VNode {
  const { cancel } = useSession();
  const facts = [
    progress ? STEP_NAMES[progress.step] : 'Starting',
    progress && progress.total > 1 && `${formatNumber(progress.done)} of ${formatNumber(progress.total)}`,
    progress && timeLeft(progress),
    waiting.length > 0 && `${waiting.length} more waiting`,
  ];
  return (
    <div class="panel task">
      <div>
        <p>
          <strong>{title}</strong> <span>{facts.filter(Boolean).join(' · ')}</span>
        </p>
        <ProgressBar share={progress?.share} label={title} />
      </div>
      <Button shortcut="X" onClick={cancel}>
        Cancel
      </Button>
    </div>
  );
}
