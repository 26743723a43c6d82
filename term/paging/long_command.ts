/** A pager command that may take long. Keys typed meanwhile are queued. */

import { Task, type Work } from "../widget/task.ts";
import type { TextName } from "../widget/texts.ts";

export interface CommandHost {
  refresh(): void;
  unread(keys: string): void;
  fail(error: unknown): void;
}

export class LongCommand {
  /** What its progress is called, if that is shown. */
  readonly label: TextName | undefined;
  readonly #host: CommandHost;
  readonly #task: Task;
  readonly #queue: string[] = [];

  /** Starts at once, and may be over when this returns. */
  constructor(label: TextName | undefined, work: Work, host: CommandHost) {
    this.label = label;
    this.#host = host;
    this.#task = new Task(work, {
      pause: () => host.refresh(),
      done: () => this.#replayQueue(),
      fail: (error) => host.fail(error),
    });
  }

  get running(): boolean {
    return this.#task.running;
  }

  get ended(): Promise<void> {
    return this.#task.ended;
  }

  /** Queues a key. Some commands never end, so `q` stops this one, unless it is part of another. */
  enqueue(key: string): void {
    this.#queue.push(key);
    if (!/^q$/i.test(key) || !this.label) return;
    const last = (keys: RegExp) =>
      this.#queue.findLastIndex((key) => keys.test(key));
    if (last(/^[/?&!|]$/) > last(/^[\r\n]$/)) return;
    if (/^[m'-]$/.test(this.#queue.at(-2) ?? "")) return;
    this.#task.stop();
    this.#replayQueue();
  }

  /** Does the rest at once. Only a text that has all come needs no waiting. */
  finish(): void {
    this.#task.finish();
  }

  /** Stops the command and discards the queued keys. */
  cancel(): void {
    this.#task.stop();
  }

  #replayQueue(): void {
    // One by one, or Esc and the next key would be read as a sequence.
    for (const key of this.#queue.toReversed()) this.#host.unread(key);
    this.#host.refresh();
  }
}
