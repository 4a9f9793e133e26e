import type { Surroundings } from '../../../files/places-around.js';
import { compareSidecars } from '../../../cleanup/sidecars.js';
import type { Group } from './group.js';

/** More than a screen shows. The plan looks at the rest. */
const MOST_COPIES = 20;

/**
 * Finds the sidecars, photos and projects beside some groups' spare copies, which no report knows of, so that the page can
 * say so before a move is tried. Gives whether it found anything new.
 */
export async function lookAround(groups: Group[], surroundings: Surroundings): Promise<boolean> {
  let isNews = false;
  for (const group of groups) if (await lookAroundOne(group, surroundings)) isNews = true;
  return isNews;
}

async function lookAroundOne(group: Group, surroundings: Surroundings): Promise<boolean> {
  const { keeper } = group;
  let isNews = false;
  for (const { member } of group.summary.undecided.slice(0, MOST_COPIES)) {
    const { path, durationSeconds, offline } = member.listed;
    if (member.around?.keeper === keeper || offline || keeper.listed.offline) continue;
    const reason = await surroundings.bondOf(path, durationSeconds);
    const beside = reason === undefined ? await compareSidecars(path, keeper.file.path, surroundings) : { reason };
    const [additions, obstacles] = 'reason' in beside ? [[], [beside.reason]] : [beside.additions, []];
    member.around = { keeper, additions, obstacles };
    isNews ||= additions.length + obstacles.length > 0;
  }
  if (isNews) group.changed();
  return isNews;
}
