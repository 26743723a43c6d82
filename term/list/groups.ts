/** Which title each entry stands under. */

/** The group of the entries that have no title. */
export const UNTITLED = -1;

/** A group goes by the index of its title, and ends at the next separator. */
export class Groups {
  /** The indexes of all separators, rising, and the group that each begins. */
  readonly #starts: number[] = [];
  readonly #groups: number[] = [];

  addSeparator(index: number, { isTitled }: { isTitled: boolean }): void {
    this.#starts.push(index);
    this.#groups.push(isTitled ? index : UNTITLED);
  }

  of(index: number): number {
    return this.#groups[this.separatorsUpTo(index) - 1] ?? UNTITLED;
  }

  /** The index of the last separator up to `index`, or -1. */
  startOf(index: number): number {
    return this.#starts[this.separatorsUpTo(index) - 1] ?? -1;
  }

  separatorsUpTo(index: number): number {
    let low = 0;
    for (let high = this.#starts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle]! <= index) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
