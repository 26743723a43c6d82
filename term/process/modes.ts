/** Changes to a terminal, which are undone however the process ends. */

import { type Cause, guard, isLifted, nextNumber, unguard } from "./owner.ts";
import { attempt } from "./signals.ts";

interface Switch {
  on(): void;
  /** There is a `cause` if the mode is still held, and so may come back. */
  off(cause?: Cause): void;
  /** Whether the device outlives the process, and so must not be left changed. */
  guarded: boolean;
}

/** Identifies one call of {@linkcode Mode.hold}. */
export type Hold = number;

/** A change to a terminal that lasts for as long as anyone holds it. */
export class Mode {
  readonly #switch: Switch;
  /** The oldest first. */
  readonly #holds: Hold[] = [];
  #isOn = false;

  constructor(modeSwitch: Switch) {
    this.#switch = modeSwitch;
  }

  get isOn(): boolean {
    return this.#isOn;
  }

  hold(): Hold {
    const hold = nextNumber();
    this.#holds.push(hold);
    // Guard first: a signal may arrive the moment the change shows.
    if (this.#switch.guarded) guard(this);
    if (this.#isOn) return hold;
    this.#isOn = true;
    try {
      this.#switch.on();
    } catch (error) {
      this.#isOn = false;
      this.release(hold);
      throw error;
    }
    return hold;
  }

  /** Ends a hold, by default the newest. A mode that widgets share needs to know which. */
  release(hold: Hold | undefined = this.#holds.at(-1)): void {
    const index = this.#holds.indexOf(hold ?? NaN);
    if (index < 0) return;
    this.#holds.splice(index, 1);
    this.update();
    if (this.#holds.length === 0) unguard(this);
  }

  /** Whether a hold counts now: one made before a suspension does not. */
  isInForce(hold: Hold): boolean {
    return !this.#switch.guarded || !isLifted(hold);
  }

  /** Goes on if a hold is in force, and else off. */
  update(cause?: Cause): void {
    const wanted = this.#holds.some((hold) => this.isInForce(hold));
    if (wanted === this.#isOn) return;
    this.#isOn = wanted;
    attempt(() => wanted ? this.#switch.on() : this.#switch.off(cause));
  }
}
