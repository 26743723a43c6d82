/** A pager command that may take long. Keys typed meanwhile wait their turn. */

import { Task, type Work } from "./_slices.ts";

export interface Host {
  refresh(): void;
  unread(keys: string): void;
  fail(error: unknown): void;
}

export class Errand {
  /** What to tell the user meanwhile, if anything. */
  readonly label: string;
  readonly #host: Host;
  readonly #task: Task;
  readonly #held: string[] = [];

  /** Starts at once, and may be over when this returns. */
  constructor(label: string, work: Work, host: Host) {
    this.label = label;
    this.#host = host;
    this.#task = new Task(work, {
      pause: () => host.refresh(),
      done: () => this.#release(),
      fail: (error) => host.fail(error),
    });
  }

  get running(): boolean {
    return this.#task.running;
  }

  get ended(): Promise<void> {
    return this.#task.ended;
  }

  /** Keeps a key for later. As some errands never end, `q` waits only if it is typed into a prompt. */
  hold(key: string): void {
    this.#held.push(key);
    if (!/^q$/i.test(key) || this.label === "") return;
    const last = (keys: RegExp) =>
      this.#held.findLastIndex((key) => keys.test(key));
    if (last(/^[/?&]$/) > last(/^[\r\n]$/)) return;
    this.#task.stop();
    this.#release();
  }

  /** Drops the work, and the keys that were meant for its result. */
  cancel(): void {
    this.#task.stop();
  }

  #release(): void {
    // One by one, or Esc and the next key would be read as a sequence.
    for (const key of this.#held.toReversed()) this.#host.unread(key);
    this.#host.refresh();
  }
}
