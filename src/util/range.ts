/** A stretch of a video, in seconds. */
export interface Range {
  start: number;
  end: number;
}

export const lengthOf = ({ start, end }: Range): number => end - start;

export const contains = ({ start, end }: Range, seconds: number): boolean => seconds >= start && seconds <= end;

export const clamp = (value: number, lowest: number, highest: number): number =>
  Math.min(Math.max(value, lowest), highest);

/** The position of the last of the sorted `values` that is at most `limit`, or -1. */
export function lastAtMost(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The position of the one of the sorted `values` that is nearest to `target`. */
export function nearest(values: ArrayLike<number>, target: number): number {
  const below = Math.max(lastAtMost(values, target), 0);
  return below + 1 < values.length && values[below + 1] - target < target - values[below] ? below + 1 : below;
}

/** Never -0, which JSON would not keep. */
export const rounded = (value: number, places: number): number => Math.round(value * 10 ** places) / 10 ** places + 0;

/** In order, with those that touch or lie within `gap` of each other joined. */
export function merged(ranges: Range[], gap = 0): Range[] {
  const joined: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end + gap) last.end = Math.max(last.end, end);
    else joined.push({ start, end });
  }
  return joined;
}
