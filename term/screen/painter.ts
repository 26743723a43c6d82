/** Decides when a frame is drawn: one at a time, and only the newest. */

import type { Frame } from "./diff.ts";
import { Screen } from "./screen.ts";
import type { Output, Size } from "./sink.ts";

export interface Subject {
  /** The frame for the present state. */
  draw(size: Size): Frame | Promise<Frame>;
  /** Gets the error if drawing or writing fails. */
  fail(error: unknown): void;
}

export class Painter {
  readonly #screen: Screen;
  readonly #subject: Subject;
  #phase: "new" | "open" | "closed" = "new";
  #painting = Promise.resolve();
  #busy = false;
  #stale = false;
  #cleared = false;

  constructor(output: Output, subject: Subject) {
    this.#screen = new Screen(output, () => this.paint());
    this.#subject = subject;
  }

  size(): Size {
    return this.#screen.size();
  }

  /** Waits until all that was drawn has been written. */
  flush(): Promise<void> {
    return this.#screen.flush();
  }

  open(): void {
    this.#screen.open();
    this.#phase = "open";
  }

  close(): void {
    this.#phase = "closed";
    this.#screen.close();
  }

  /** Changes made while a frame is on its way are folded into the next one. */
  paint(): Promise<void> {
    this.#stale = true;
    if (!this.#busy) this.#painting = this.#paintUntilFresh();
    return this.#painting;
  }

  /** Blanks the widget's place, and keeps it so until {@linkcode reveal}. */
  async clear(): Promise<void> {
    this.#cleared = true;
    if (this.#phase !== "new") return this.#screen.erase();
    const drawn = this.#subject.draw(this.size());
    this.#screen.erase(drawn instanceof Promise ? await drawn : drawn);
  }

  reveal(): void {
    this.#cleared = false;
  }

  async #paintUntilFresh(): Promise<void> {
    this.#busy = true;
    try {
      while (this.#stale && this.#phase === "open") {
        this.#stale = false;
        const size = this.size();
        const drawn = this.#subject.draw(size);
        const frame = drawn instanceof Promise ? await drawn : drawn;
        if (!this.#cleared) this.#screen.draw(frame, size);
        await this.flush();
      }
    } catch (error) {
      if (this.#phase === "open") this.#subject.fail(error);
    }
    this.#busy = false;
  }
}
