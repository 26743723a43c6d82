import type { Delivery } from "./delivery.ts";

/** Deliveries that wait, first in first out. Those aborted meanwhile are skipped. */
export class Queue {
  // Two stacks, as shifting a long array takes linear time.
  #back: Delivery[] = [];
  #front: Delivery[] = [];

  get length(): number {
    return this.#front.length + this.#back.length;
  }

  push(delivery: Delivery): void {
    this.#back.push(delivery);
  }

  unshift(delivery: Delivery): void {
    this.#front.push(delivery);
  }

  peek(): Delivery | undefined {
    for (; this.length > 0; this.#front.pop()) {
      if (this.#front.length === 0) {
        [this.#front, this.#back] = [this.#back.reverse(), this.#front];
      }
      const first = this.#front.at(-1)!;
      if (!first.settled) return first;
    }
    return undefined;
  }

  shift(): Delivery | undefined {
    return this.peek() && this.#front.pop();
  }

  takeAll(): Delivery[] {
    return [...this.#front.splice(0).reverse(), ...this.#back.splice(0)];
  }
}

/** Deliveries in a back-off, in the order in which they are due. */
export class DeferredQueue {
  #entries: { readonly delivery: Delivery; readonly due: number }[] = [];

  get nextDue(): number {
    return this.#entries[0]?.due ?? Infinity;
  }

  add(delivery: Delivery, due: number): void {
    this.#entries.splice(this.#countDue(due), 0, { delivery, due });
  }

  takeDue(time: number): Delivery[] {
    return this.#entries.splice(0, this.#countDue(time))
      .map(({ delivery }) => delivery);
  }

  #countDue(time: number): number {
    let [low, high] = [0, this.#entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#entries[middle]!.due <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
