/** What all widgets share: their options, keys and interaction. */

import { checkSignal, toPairs } from "./checks.ts";
import {
  type Command,
  keyMap,
  type KeyRow,
  REPAINT,
  type UserKeys,
} from "./key_map.ts";
import {
  applyOptions,
  checkName,
  type CoreSettings,
  defaults,
  type InteractOptions,
  type Rules,
} from "./options.ts";
import type { Automaton, Match } from "../input/automaton.ts";
import { spellings } from "../input/key_names.ts";
import {
  ASK_CURSOR,
  BUTTONS,
  cursorLineOf,
  type Point,
  pointOf,
} from "../input/mouse.ts";
import { KeyLoop } from "../input/key_loop.ts";
import type { Frame } from "../screen/diff.ts";
import { Painter } from "../screen/painter.ts";
import { Sink, type Size } from "../screen/sink.ts";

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
  /** The frame for the present state. The last one of an interaction has an `outcome`. */
  draw(size: Size, outcome: Outcome | undefined): Frame;
}

export type Outcome = "done" | "cancelled";

interface Interaction<C> {
  readonly loop: KeyLoop<C>;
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
  #builtKeyMap: Automaton<Command<Controls, W>> | undefined;
  readonly #modalMaps = new Map<unknown, Automaton<Command<Controls, W>>>();
  #interaction: Interaction<Command<Controls, W>> | undefined;
  /** The painter of the current interaction, or of the last one. */
  #painter: Painter | undefined;

  constructor(definition: Definition<W, S, Controls>, options: unknown) {
    this.#definition = definition;
    this.#settings = defaults(definition.rules);
    this.#set(options);
  }

  get settings(): Readonly<S> {
    return this.#settings;
  }

  /** The size of the screen that it is on, or would be. */
  size(): Size {
    const painter = this.#interaction && this.#painter;
    return (painter ?? Sink.of(this.#settings.output)).size();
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

  async interact(options: InteractOptions = {}): Promise<Outcome> {
    const signal = checkSignal(options);
    if (this.#interaction) {
      throw new Error(
        "Cannot interact: the widget is open already, await its interact() first",
      );
    }
    const painter = this.#newPainter();
    const loop = new KeyLoop(this.#settings.input, {
      automaton: () => this.#automaton(),
      dispatch: (match) => this.#dispatch(match),
      claims: (key) => this.#claims(key),
      idle: () => painter.paint(),
    });
    const interaction: Interaction<Command<Controls, W>> = { loop };
    const abort = () => this.fail(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#interaction = interaction;
    this.#painter = painter;
    this.#builtKeyMap?.reset();

    const mouse = this.#settings.mouse
      ? Sink.of(this.#settings.output).mouse
      : undefined;
    const mouseHold = mouse?.hold();
    try {
      painter.open();
      await loop.wait(painter.paint());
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
    painter.finish();
    mouse?.release(mouseHold);
    signal?.removeEventListener("abort", abort);
    this.#interaction = undefined;
    painter.close();
    loop.close();

    if (interaction.failure) {
      await settleWithin(painter.flush(), LAST_WRITE_TIMEOUT);
      throw interaction.failure.error;
    }
    await painter.flush();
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
    this.#painter?.reveal();
    this.#painter?.paint();
  }

  async clear(): Promise<void> {
    const painter = this.#painter ?? this.#newPainter();
    painter.clear();
    // While it is open, a failure to write is the interaction's to report.
    if (!this.#interaction) await painter.flush();
  }

  /** Puts keys back, to be read next. */
  unread(keys: string): void {
    this.#interaction?.loop.unread(keys);
  }

  /** The key table, without keys that the user has mapped or that need the mouse. */
  activeKeys(): KeyRow<Controls>[] {
    const isOurs = (name: string) =>
      (this.#settings.mouse || !BUTTONS.has(name)) &&
      "row" in (this.#keyMap.get(spellings(name)[0]!) ?? {});
    return [...this.#definition.keys, REPAINT].map((row) => ({
      ...row,
      keys: row.keys.filter(isOurs),
    }));
  }

  /** Calls `act` with the place of a click, if it is on the widget, counted from its corner. */
  locate(report: string, act: (point: Point) => void): void {
    const frame = this.#painter?.frame;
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
    // An inline frame keeps the cursor on its first row.
    this.#interaction.onCursor = withTop;
    Sink.of(this.#settings.output).write(ASK_CURSOR);
  }

  /** Ends the interaction, which then rejects with `error`. */
  fail(error: unknown): void {
    if (!this.#interaction) return;
    this.#interaction.failure ??= { error };
    this.#interaction.loop.close();
  }

  /** Built when first needed, which is after the first frame. */
  get #keyMap(): Automaton<Command<Controls, W>> {
    return this.#builtKeyMap ??= keyMap(this.#definition.keys, this.#settings);
  }

  #automaton(): Automaton<Command<Controls, W>> {
    const table = this.#definition.modal?.();
    if (!table) return this.#keyMap;
    if (!this.#modalMaps.has(table)) {
      this.#modalMaps.set(table, keyMap<Controls, W>(table, {}));
    }
    return this.#modalMaps.get(table)!;
  }

  #newPainter(): Painter {
    return new Painter(this.#settings.output, {
      draw: (size) => this.#definition.draw(size, this.#interaction?.outcome),
      fail: (error) => this.fail(error),
    });
  }

  #set(changes: unknown): void {
    const { rules, keys, check } = this.#definition;
    const old = this.#settings;
    const settings = applyOptions(rules, changes, { settings: old });
    check?.(settings);
    if (settings.actions !== old.actions || settings.keys !== old.keys) {
      const given = [settings.actions ?? {}, settings.keys ?? {}];
      // Building the map is what checks the user's keys, so that cannot wait.
      this.#builtKeyMap = given.flatMap(toPairs).length > 0
        ? keyMap<Controls, W>(keys, settings)
        : undefined;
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
      this.#painter?.reveal();
      const result = command.row.run(this.#definition.controls, sequence);
      return command.row.repaints ? this.#painter?.repaint() : result;
    }
    // The action may take long, so show where the keys before it have led.
    this.#painter?.paint();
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
  const { promise, resolve } = Promise.withResolvers<unknown>();
  const timer = setTimeout(resolve, ms);
  work.then(resolve, resolve);
  await promise;
  clearTimeout(timer);
}
