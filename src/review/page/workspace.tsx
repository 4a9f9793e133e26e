import type { VNode } from 'preact';
import { LIST_CATEGORIES, type Filter, type Listing } from '../api/index.js';
import { Activity } from './activity.js';
import { ListView } from './list/list-view.js';
import { withQuery } from './state/client.js';

import { usePlace, type Place } from './state/place.js';
import { useSession } from './state/session.js';
import { useJson } from './state/use-json.js';
import { Tabs } from './tabs.js';
import { TopBar } from './top-bar.js';
import { FoldersView } from './views/folders-view.js';
import { QuarantineView } from './views/quarantine-view.js';
import { SkippedView } from './views/skipped-view.js';

/** The results of a finished scan. */
export function Workspace(): VNode {
  const { scan, revision, groups, hosts, versions } = useSession().status;
  const [place, go] = usePlace(scan, groups > 0 ? 'all' : versions > 0 ? 'versions' : hosts > 0 ? 'parts' : 'all');
  const { tab, sort, isReversed } = place;
  const filter = filterAt(place);
  const path = withQuery('api/list', { ...filter, sort, isReversed });
  const listing = useJson<Listing>(path, revision);
  const shared = { place, go, filter };
  return (
    <div class="shell">
      <TopBar />
      <Tabs current={tab} tallies={listing.data?.tallies} onChoose={(next) => go({ tab: next })} />
      {tab === 'folders' ? (
        <FoldersView {...shared} />
      ) : tab === 'skipped' ? (
        <SkippedView {...shared} />
      ) : tab === 'quarantine' ? (
        <QuarantineView />
      ) : (
        <ListView {...shared} listing={listing} path={path} />
      )}
      <Activity />
    </div>
  );
}

function filterAt(place: Place): Filter {
  const { tab, search, difference, folder, pair, minBytes, minLikeness, maxLikeness, minSeconds, maxSeconds } = place;
  const category = LIST_CATEGORIES.find((name) => name === tab) ?? 'all';
  return { category, search, difference, folder, pair, minBytes, minLikeness, maxLikeness, minSeconds, maxSeconds };
}
