/** Disjoint sets of the numbers from 0 to `count - 1`. */
export class DisjointSets {
  readonly #parents: Int32Array;
  readonly #isJoined: Uint8Array;

  constructor(count: number) {
    this.#parents = new Int32Array(count).map((_, i) => i);
    this.#isJoined = new Uint8Array(count);
  }

  /** The lowest member of the set. */
  find(member: number): number {
    const parents = this.#parents;
    let at = member;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  }

  join(one: number, other: number): void {
    const [a, b] = [this.find(one), this.find(other)];
    this.#parents[Math.max(a, b)] = Math.min(a, b);
    if (a !== b) this.#isJoined[a] = this.#isJoined[b] = 1;
  }

  isAlone(member: number): boolean {
    return this.#isJoined[member] === 0;
  }

  /** The sets of more than one member, each in rising order. */
  sets(): number[][] {
    const byRoot = new Map<number, number[]>();
    for (let member = 0; member < this.#parents.length; member++) {
      const root = this.find(member);
      if (root === member) continue;
      if (!byRoot.has(root)) byRoot.set(root, [root]);
      byRoot.get(root)!.push(member);
    }
    return [...byRoot.values()];
  }
}
