import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { Action, Outcome, Ready, Status } from '../../api/index.js';
import { getJson, messageOf, postJson } from './client.js';

/** How often to ask while something is under way, and otherwise: another window may act, or the server may stop. */
const BUSY_POLL_MS = 100;
const IDLE_POLL_MS = 3000;

export type Feedback = Omit<Outcome, 'task'> & { isFailure?: boolean };

export interface Connection {
  status?: Status;
  /** Why the server cannot be reached. */
  failure?: string;
  feedback?: Feedback;
  dismiss: () => void;
  /** Resolves once the server has taken the action on, to whether it has. Its outcome comes as `feedback`. */
  perform: (action: Action) => Promise<boolean>;
  cancel: () => void;
}

export type Session = Connection & { status: Ready };

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext)!;
}

/** Follows the server's status, and sends it the user's actions. */
export function useConnection(): Connection {
  const [status, setStatus] = useState<Status>();
  const [failure, setFailure] = useState<string>();
  const [feedback, setFeedback] = useState<Feedback>();
  const [polls, setPolls] = useState(0);
  const seen = useRef<{ revision: number; task?: number }>({ revision: -1 });

  const receive = (next: Status): void => {
    setFailure(undefined);
    if (next.phase !== 'ready') return setStatus(next);
    // Answers can overtake each other.
    if (next.revision < seen.current.revision) return;
    // What ended before the page was opened is no news.
    const news = next.outcomes.filter(({ task }) => task > (seen.current.task ?? Infinity));
    if (news.length > 0) setFeedback(news.findLast(({ refusalCount }) => refusalCount > 0) ?? news.at(-1));
    seen.current = { revision: next.revision, task: next.outcomes.at(-1)?.task ?? 0 };
    setStatus(next);
  };
  const send = async (path: string, value?: object): Promise<boolean> => {
    try {
      receive(await postJson<Status>(path, value));
      return true;
    } catch (error) {
      setFeedback({ message: messageOf(error), refusals: [], refusalCount: 0, isFailure: true });
      return false;
    }
  };

  const isBusy = status?.phase === 'scanning' || (status?.phase === 'ready' && status.tasks.length > 0);
  useEffect(() => {
    if (status?.phase === 'failed') return undefined;
    const poll = (): void => {
      getJson<Status>('api/status')
        .then(receive, (error) => setFailure(messageOf(error)))
        .finally(() => setPolls((count) => count + 1));
    };
    const timer = setTimeout(poll, polls === 0 ? 0 : isBusy && !failure ? BUSY_POLL_MS : IDLE_POLL_MS);
    return () => clearTimeout(timer);
  }, [polls, isBusy]);

  return {
    ...{ status, failure, feedback },
    dismiss: () => setFeedback(undefined),
    perform: (action) => {
      setFeedback(undefined);
      return send(`api/tasks?scan=${status?.phase === 'ready' ? status.scan : 0}`, action);
    },
    cancel: () => void send('api/cancel'),
  };
}
