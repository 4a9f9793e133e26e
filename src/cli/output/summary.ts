import { savingOf, type Report } from '../../report/report.js';
import { formatBytes, formatCount, formatNumber } from '../../util/units.js';

/** The totals of a scan, a sentence or two a line. */
export function summaryOf(report: Report): string[] {
  const { groups, versions = [], overlaps, skipped, stats } = report;
  if (stats.files === 0 && groups.length === 0) return ['No video files were found.'];
  const sources = [`${formatNumber(stats.hashed)} hashed`, `${formatNumber(stats.cached)} from the cache`];
  if (skipped.length > 0) sources.push(`${formatNumber(skipped.length)} skipped`);
  const lines = [`Scanned ${formatCount(stats.files, 'file')}: ${sources.join(', ')}.`];
  if (stats.ignoredPairs) {
    const pairs = formatCount(stats.ignoredPairs, 'matching pair');
    lines.push(`Left out ${pairs} that you marked as not duplicates; "vidtwin ignore --list" shows them.`);
  }
  if (overlaps) lines.push(`Found ${formatCount(overlaps.length, 'overlap')}.`);
  if (versions.length > 0) {
    lines.push(`Found ${formatCount(versions.length, 'pair')} of versions, where neither can replace the other.`);
  }
  return [...lines, ...(groups.length === 0 ? ['No duplicates were found.'] : duplicateTotals(report))];
}

function duplicateTotals({ groups }: Report): string[] {
  // A file can match several references, and its space is won only once.
  const savings = new Map<string, number>();
  const withMore = new Set<string>();
  for (const { files } of groups) {
    for (const copy of files.slice(1)) {
      savings.set(copy.path, Math.max(savings.get(copy.path) ?? 0, savingOf({ files: [files[0], copy] })));
      if (copy.adds?.length) withMore.add(copy.path);
    }
  }
  const bytes = [...savings.values()].reduce((sum, saving) => sum + saving, 0);
  const found = `${formatCount(savings.size, 'duplicate')} in ${formatCount(groups.length, 'group')}`;
  const lines = [`Found ${found}. Space to be won: ${formatBytes(bytes)}.`];
  if (withMore.size === 0) return lines;
  const some = formatCount(withMore.size, 'of them has', 'of them have');
  return [
    ...lines,
    `${some} something that the kept copy lacks. Such files stay, unless "clean --accept" allows the loss.`,
  ];
}
