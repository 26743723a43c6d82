interface Wait {
  readonly step: string;
  readonly limit: number;
  readonly deadline: number;
  reject(reason: unknown): void;
}

/**
 * Puts a time limit on waits, and can end them all at once. They share one timer
 * that looks at their deadlines, as a timer for each costs more than a fast send.
 */
export class Watchdog {
  #onTimeout: (step: string, limit: number) => void;
  #waits: Wait[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = Infinity;

  constructor(onTimeout: (step: string, limit: number) => void) {
    this.#onTimeout = onTimeout;
  }

  watch<T>(work: Promise<T>, step: string, limit: number): Promise<T> {
    return new Promise((resolve, reject) => {
      const wait = { step, limit, deadline: performance.now() + limit, reject };
      this.#waits.push(wait);
      if (wait.deadline < this.#due) this.#arm(wait.deadline);
      work.then(
        (value) => (this.#forget(wait), resolve(value)),
        (error) => (this.#forget(wait), reject(error)),
      );
    });
  }

  /** Rejects every wait, and stops the timer. */
  end(reason: unknown): void {
    for (const wait of this.#waits.splice(0)) wait.reject(reason);
    this.rest();
  }

  /** Stops the timer until the next wait, so that it keeps no process alive. */
  rest(): void {
    this.#arm(Infinity);
  }

  #forget(wait: Wait): void {
    this.#waits = this.#waits.filter((other) => other !== wait);
  }

  #arm(due: number): void {
    clearTimeout(this.#timer);
    this.#due = due;
    if (due === Infinity) return;
    this.#timer = setTimeout(
      () => this.#check(),
      Math.max(due - performance.now(), 0),
    );
  }

  #check(): void {
    const now = performance.now();
    const late = this.#waits.find(({ deadline }) => deadline <= now);
    if (late) this.#onTimeout(late.step, late.limit);
    else this.#arm(Math.min(...this.#waits.map(({ deadline }) => deadline)));
  }
}
