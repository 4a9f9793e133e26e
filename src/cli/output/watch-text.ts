import { formatCount } from '../../util/units.js';
import type { Arrival, WatchEvent } from '../../watch/index.js';
import { paint, type Text } from './colour.js';
import { paragraphs } from './layout.js';
import { groupLines, overlapLines, reportText, versionLines } from './report-text.js';
import { WHOLE_PATHS } from './short-paths.js';

/** One event of a watch, for people. By default it has colour if stdout takes it. */
export function watchText(event: WatchEvent, hasColour?: boolean): string {
  if (event.type === 'scanned') return `${reportText(event.report, { hasColour })}\n`;
  return paragraphs([linesOf(event)], hasColour);
}

function linesOf(event: Exclude<WatchEvent, { type: 'scanned' }>): Text[] {
  switch (event.type) {
    case 'arrived':
      return arrivalLines(event);
    case 'renamed':
      return [paint('faint', `Renamed: ${event.from} to ${event.path}`)];
    case 'removed':
      return [paint('faint', `Removed: ${event.path}`)];
    case 'disconnected':
      return [paint('caution', `Not reachable: ${event.path}; waiting for it to come back`)];
    case 'reconnected':
      return [paint('good', `Reachable again: ${event.path}`)];
  }
}

function arrivalLines(arrival: Arrival): Text[] {
  const { path, groups, versions, overlaps = [] } = arrival;
  const { show } = WHOLE_PATHS;
  const findings = [
    ...groups.flatMap((group, i) => groupLines(group, i, show)),
    ...versions.flatMap((version, i) => versionLines(version, i, show)),
    ...overlaps.flatMap((overlap, i) => overlapLines(overlap, i, show)),
  ];
  const title = `${arrival.reference ? 'New reference' : 'Arrived'}: ${path} (${verdictOf(arrival)})`;
  return findings.length === 0 ? [title] : [paint('title', title), ...findings.map((line) => ['  ', line])];
}

function verdictOf({ path, groups, versions, overlaps = [], damaged, blank, skipped }: Arrival): string {
  const copies = new Set(groups.flatMap(({ files }) => files.map((file) => file.path)).filter((each) => each !== path));
  const counts = { duplicate: copies.size, 'other version': versions.length, overlap: overlaps.length };
  const found = Object.entries(counts).flatMap(([noun, count]) => (count > 0 ? [formatCount(count, noun)] : []));
  if (skipped) found.push(`skipped: ${skipped.message}`);
  if (blank) found.push('nothing to compare, as no frame has any detail');
  return [found.join(', ') || 'no duplicate', ...(damaged ? ['it ends early'] : [])].join('; ');
}
