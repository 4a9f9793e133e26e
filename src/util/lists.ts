/** Many lists of ints in one array. List `i` is from `starts[i]` up to `starts[i + 1]`. */
export interface PackedLists {
  values: Int32Array;
  starts: Int32Array;
}

/** Gathers lists. Each is copied as it is added. */
export class Lists {
  #values = new Int32Array(256);
  readonly #starts = [0];

  /** The ints in all of them. */
  get size(): number {
    return this.#starts[this.#starts.length - 1];
  }

  add(list: ArrayLike<number>): void {
    const { size } = this;
    if (size + list.length > this.#values.length) {
      const larger = new Int32Array(2 * (size + list.length));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values.set(list, size);
    this.#starts.push(size + list.length);
  }

  packed(): PackedLists {
    return { values: this.#values.slice(0, this.size), starts: Int32Array.from(this.#starts) };
  }
}
