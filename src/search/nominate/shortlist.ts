export interface Entry {
  a: number;
  b: number;
  score: number;
}

/** The best few pairs of each video, so that what follows grows with the videos and not with their pairs. */
export class Shortlist {
  readonly #byVideo = new Map<number, Entry[]>();

  constructor(readonly perVideo: number) {}

  add(one: number, other: number, score: number): void {
    const entry = { a: Math.min(one, other), b: Math.max(one, other), score };
    for (const video of [one, other]) {
      const best = this.#byVideo.get(video) ?? [];
      const known = best.findIndex(({ a, b }) => a === entry.a && b === entry.b);
      if (known >= 0 && best[known].score >= score) continue;
      if (known >= 0) best.splice(known, 1);
      this.#byVideo.set(video, [...best, entry].sort(byScore).slice(0, this.perVideo));
    }
  }

  /** Best first. A pair stays while it is among the best of either of its videos. */
  entries(): Entry[] {
    const distinct = new Map(
      [...this.#byVideo.values()]
        .flat()
        .sort(byScore)
        .reverse()
        .map((entry) => [`${entry.a} ${entry.b}`, entry]),
    );
    return [...distinct.values()].sort(byScore);
  }
}

const byScore = (x: Entry, y: Entry): number => y.score - x.score || x.a - y.a || x.b - y.b;

/** What a way of nominating is given. */
export interface Nominating {
  /** False for a pair whose lengths are too far apart. */
  isInReach: (a: number, b: number) => boolean;
  /** False for a pair that is in one group already, or out of reach. */
  isOpen: (a: number, b: number) => boolean;
  /** A score of 1 is barely worth a look. */
  nominate: (a: number, b: number, score: number) => void;
}
