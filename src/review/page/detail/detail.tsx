import type { VNode } from 'preact';
import type { GroupView, HostView, VersionView } from '../../api/index.js';
import { LoadFailure } from '../controls.js';
import { useSession } from '../state/session.js';
import { useJson } from '../state/use-json.js';
import { GroupDetail } from './group-detail.js';
import { HostDetail } from './host-detail.js';
import { VersionDetail } from './version-detail.js';

export type RowKind = 'groups' | 'versions' | 'hosts';

/** What a row of the list stands for. The last one stays in sight, out of reach of any action, until the next is in. */
export function Detail({ kind, id }: { kind: RowKind; id: number }): VNode | undefined {
  const wanted = `api/${kind}/${id}`;
  const loaded = useJson<GroupView | VersionView | HostView>(wanted, useSession().status.revision);
  const { data, path, isCurrent } = loaded;
  if (loaded.error !== undefined) return <LoadFailure {...loaded} />;
  if (!data) return undefined;
  return (
    <div class="detail-body" key={path} aria-busy={!isCurrent}>
      {'copies' in data ? (
        <GroupDetail view={data} isCurrent={path === wanted} />
      ) : 'parts' in data ? (
        <HostDetail view={data} />
      ) : (
        <VersionDetail view={data} />
      )}
    </div>
  );
}
