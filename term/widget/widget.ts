/** What all widgets share: their options, keys and interaction. */

import { checkSignal } from "./checks.ts";
import { type Command, KeyMap, type KeyRow, type UserKeys } from "./key_map.ts";
import { type Look, lookOf } from "./look.ts";
import type { CoreSettings, InteractOptions } from "./options.ts";
import {
  applyOptions,
  checkName,
  defaults,
  type Nullable,
  type Rules,
} from "./rules.ts";
import type { Automaton, Match } from "../input/automaton.ts";
import {
  ASK_CURSOR,
  cursorLineOf,
  type Point,
  pointOf,
} from "../input/mouse.ts";
import { KeyLoop } from "../input/key_loop.ts";
import { Reader } from "../input/reader.ts";
import { SYSTEM } from "../process/system.ts";
import type { Frame } from "../screen/frame.ts";
import { Screen } from "../screen/screen.ts";
import { Sink, type Size } from "../screen/sink.ts";
import { setTimer } from "../process/timers.ts";

/** What makes one kind of widget differ from another. */
export interface Definition<W, S, Controls> {
  /** The public object, which users' actions get. */
  readonly self: W;
  readonly rules: Rules<S>;
  readonly keys: readonly KeyRow<Controls>[];
  /** What the rows of `keys` act on. */
  readonly controls: Controls;
  /** Throws if options that are each fine do not go together. */
  check?(settings: S): void;
  /** A table that for now takes the place of `keys`, and of the user's. */
  modal?(): readonly KeyRow<Controls>[] | undefined;
  /** Gets the keys that nothing is mapped to, and pastes. */
  unmapped?(sequence: string): unknown;
  /** Work that holds keys back, and is waited for if the input ends first. */
  unfinished?(): Promise<void> | undefined;
  /** Brings the state up to date, before each frame. The last one has an `outcome`. */
  update?(size: Size, outcome: Outcome | undefined): void;
  /** The frame for the present state, which it does not change. */
  draw(size: Size, outcome: Outcome | undefined): Frame;
}

export type Outcome = "done" | "cancelled";

/** A widget, whatever its public object and its keys act on. */
export type AnyWidget<S extends CoreSettings> = Omit<
  Widget<unknown, S, never>,
  never
>;

interface Interaction<Controls, W> {
  readonly loop: KeyLoop<Command<Controls, W>>;
  readonly screen: Screen;
  /** Whether the state has changed since the last frame was drawn. */
  isStale?: boolean;
  /** Resolves when the output has caught up, while it is behind. */
  painting?: Promise<void> | undefined;
  outcome?: Outcome;
  failure?: { error: unknown };
  /** Waits for the terminal to tell the cursor's line. */
  onCursor?: ((line: number) => void) | undefined;
}

/** Milliseconds for which a failed interaction waits on a stalled output. */
const LAST_WRITE_TIMEOUT = 1000;

export class Widget<W, S extends CoreSettings & UserKeys<W>, Controls> {
  readonly #definition: Definition<W, S, Controls>;
  #settings: S;
  #keyMap: KeyMap<Controls, W>;
  #interaction: Interaction<Controls, W> | undefined;
  /** The screen of the current interaction, or of the last one. */
  #screen: Screen | undefined;
  /** Whether its place stays blank until it next changes. */
  #isCleared = false;

  constructor(definition: Definition<W, S, Controls>, options: unknown) {
    this.#definition = definition;
    this.#settings = defaults(definition.rules);
    this.#keyMap = new KeyMap(definition.keys, {});
    this.#set(options);
  }

  get settings(): Readonly<S> {
    return this.#settings;
  }

  get look(): Look {
    return lookOf(this.#settings);
  }

  /** The size of the screen that it is on, or would be. */
  size(): Size {
    return (this.#interaction?.screen ?? Sink.of(this.#settings.output)).size();
  }

  /** Gives all options, gives one, or sets some. */
  configure(argument: unknown): unknown {
    if (argument === undefined) return { ...this.#settings };
    if (typeof argument === "string") return this.cget(argument);
    this.#set(argument);
    return this.refresh();
  }

  cget(name: PropertyKey): unknown {
    checkName(this.#definition.rules, name, { verb: "get" });
    return this.#settings[name];
  }

  async interact(options?: Nullable<InteractOptions>): Promise<Outcome> {
    const signal = checkSignal(options);
    if (this.#interaction) {
      throw new Error(
        "Cannot interact: the widget is open already, await its interact() first",
      );
    }
    const screen = new Screen(this.#settings.output, () => this.#paint());
    const loop = new KeyLoop(this.#settings.input, {
      automaton: () => this.#automaton(),
      dispatch: (match) => this.#dispatch(match),
      claims: (key) => this.#claims(key),
      idle: () => this.#paint(),
    });
    const interaction: Interaction<Controls, W> = { loop, screen };
    const abort = () => this.fail(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#interaction = interaction;
    this.#screen = screen;
    this.#isCleared = false;
    this.#keyMap.reset();

    const mouse = this.#settings.mouse
      ? Sink.of(this.#settings.output).mouse
      : undefined;
    const mouseHold = mouse?.hold();
    let identified;
    try {
      screen.open();
      const painted = this.#paint();
      const reader = Reader.of(this.#settings.input);
      if (reader.isConsole && SYSTEM.relaysQueries) {
        identified = screen.identify((take) => reader.readAttributes(take));
      }
      await loop.wait(painted);
      await loop.run();
      for (
        let work;
        loop.isOpen && (work = this.#definition.unfinished?.());
      ) {
        await loop.wait(work);
        await loop.run();
      }
    } catch (error) {
      this.fail(error);
    }
    interaction.outcome ??= "cancelled";
    // The last frame does not wait for an output that is behind.
    this.#draw(interaction);
    mouse?.release(mouseHold);
    signal?.removeEventListener("abort", abort);
    this.#interaction = undefined;
    screen.close();
    loop.close();
    if (identified) await identified;

    if (interaction.failure) {
      await settleWithin(screen.flush(), LAST_WRITE_TIMEOUT);
      throw interaction.failure.error;
    }
    await screen.flush();
    return interaction.outcome;
  }

  /** Ends the interaction, if there is one. */
  end(outcome: Outcome): void {
    if (!this.#interaction || this.#interaction.outcome) return;
    this.#interaction.outcome = outcome;
    this.#interaction.loop.close();
  }

  /** Shows a change of state, if the widget is open. */
  refresh(): void {
    this.#isCleared = false;
    this.#paint();
  }

  /** Blanks its place, also if it has never been drawn. */
  async clear(): Promise<void> {
    const screen = this.#screen ?? new Screen(this.#settings.output, () => {});
    this.#isCleared = true;
    screen.erase(this.#screen ? undefined : this.frame(screen.size()));
    // While it is open, a failure to write is the interaction's to report.
    if (!this.#interaction) await screen.flush();
  }

  /** Updates the state, and gives the frame for it. */
  frame(size: Size, outcome?: Outcome): Frame {
    this.#definition.update?.(size, outcome);
    return this.#definition.draw(size, outcome);
  }

  /** Puts keys back, to be read next. */
  unread(keys: string): void {
    this.#interaction?.loop.unread(keys);
  }

  /** Call when a source's program may be exiting, which can reset the terminal. */
  renewRawMode(): void {
    this.#interaction?.loop.renewRawMode();
  }

  /** The key table, without keys that the user has mapped or that need the mouse. */
  activeKeys(): KeyRow<Controls>[] {
    return this.#keyMap.activeRows(this.#settings);
  }

  /** Calls `act` with the place of a click, if it is on the widget, counted from its corner. */
  locate(report: string, act: (point: Point) => void): void {
    const frame = this.#screen?.frame;
    const point = pointOf(report);
    if (!frame || !point || !this.#interaction) return;
    const withTop = (top: number) => {
      const column = point.column - frame.column;
      if (column >= 0 && column < frame.width) {
        act({ line: point.line - top, column });
      }
    };
    if (frame.line !== "cursor") {
      return withTop(frame.line === "screen" ? 0 : frame.line);
    }
    const { cursorRow } = this.#interaction.screen;
    this.#interaction.onCursor = (line) => withTop(line - cursorRow);
    Sink.of(this.#settings.output).write(ASK_CURSOR);
  }

  /** Ends the interaction, which then rejects with `error`. */
  fail(error: unknown): void {
    if (!this.#interaction) return;
    this.#interaction.failure ??= { error };
    this.#interaction.loop.close();
  }

  #automaton(): Automaton<Command<Controls, W>> {
    return this.#keyMap.automaton(this.#definition.modal?.());
  }

  /** One frame at a time: changes made while one is on its way go into the next. */
  #paint(): Promise<void> {
    const interaction = this.#interaction;
    if (!interaction) return Promise.resolve();
    interaction.isStale = true;
    if (interaction.painting) return interaction.painting;
    const { promise, resolve } = Promise.withResolvers<void>();
    interaction.painting = promise;
    resolve(this.#catchUp(interaction));
    return promise;
  }

  async #catchUp(interaction: Interaction<Controls, W>): Promise<void> {
    try {
      while (interaction.isStale && interaction === this.#interaction) {
        interaction.isStale = false;
        this.#draw(interaction);
        await interaction.screen.flush();
      }
    } catch (error) {
      if (interaction === this.#interaction) this.fail(error);
    }
    interaction.painting = undefined;
  }

  #draw({ screen, outcome }: Interaction<Controls, W>): void {
    try {
      const size = screen.size();
      const frame = this.frame(size, outcome);
      if (!this.#isCleared) screen.draw(frame, size);
    } catch (error) {
      this.fail(error);
    }
  }

  #set(changes: unknown): void {
    const { rules, keys, check } = this.#definition;
    const old = this.#settings;
    const settings = applyOptions(rules, changes, { settings: old });
    check?.(settings);
    if (settings.actions !== old.actions || settings.keys !== old.keys) {
      this.#keyMap = new KeyMap(keys, settings);
    }
    this.#settings = settings;
  }

  #dispatch(match: Match<Command<Controls, W>>): unknown {
    const { sequence, action: command, rest } = match;
    this.unread(rest);
    const onCursor = this.#interaction?.onCursor;
    const cursorLine = onCursor && cursorLineOf(sequence);
    if (cursorLine !== undefined) {
      this.#interaction!.onCursor = undefined;
      return onCursor!(cursorLine);
    }
    if (!command) return this.#definition.unmapped?.(sequence);
    if ("row" in command) {
      this.#isCleared = false;
      const result = command.row.run(this.#definition.controls, sequence);
      return command.row.repaints ? this.#screen?.repaint() : result;
    }
    // The action may take long, so show where the keys before it have led.
    this.#paint();
    return command.action.call(undefined, sequence, this.#definition.self);
  }

  #claims(key: string): boolean {
    const automaton = this.#automaton();
    const command = automaton.get(key);
    return command && "row" in command
      ? command.row.claims?.(this.#definition.controls) ?? false
      : automaton.expects(key);
  }
}

async function settleWithin(work: Promise<void>, ms: number): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const timer = setTimer(resolve, ms);
  work.then(resolve, resolve);
  await promise;
  timer.cancel();
}
