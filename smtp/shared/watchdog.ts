import { Alarm, now } from "./clock.ts";

interface Wait {
  readonly step: string;
  readonly limit: number;
  deadline: number;
  extended: boolean;
  reject(reason: unknown): void;
}

/**
 * Puts a time limit on waits, and can end them all at once. They share one timer
 * that looks at their deadlines, as a timer for each costs more than a fast send.
 */
export class Watchdog {
  #onTimeout: (step: string, limit: number) => void;
  #waits: Wait[] = [];
  #alarm = new Alarm(() => this.#check());

  constructor(onTimeout: (step: string, limit: number) => void) {
    this.#onTimeout = onTimeout;
  }

  watch<T>(work: Promise<T>, step: string, limit: number): Promise<T> {
    return new Promise((resolve, reject) => {
      const deadline = now() + limit;
      const wait = { step, limit, deadline, extended: false, reject };
      this.#waits.push(wait);
      this.#alarm.set(deadline);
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
    this.#alarm.clear();
  }

  #forget(wait: Wait): void {
    if (this.#waits.at(-1) === wait) this.#waits.pop();
    else this.#waits = this.#waits.filter((other) => other !== wait);
  }

  #check(): void {
    const time = now();
    for (const wait of this.#waits) {
      // A late timer means that the process was blocked, and the reply may lie unread.
      if (wait.deadline < time && !wait.extended) {
        wait.extended = true;
        wait.deadline = time + Math.min(time - wait.deadline, wait.limit);
      }
      if (wait.deadline <= time) return this.#onTimeout(wait.step, wait.limit);
      this.#alarm.set(wait.deadline);
    }
  }
}
