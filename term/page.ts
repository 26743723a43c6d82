/**
 * Paging a text, file or stream in one call.
 *
 * @module
 */

import { type Bindings, toPairs } from "./widget/checks.ts";
import {
  checkOptions,
  isDumb,
  type OneCallOptions,
} from "./widget/one_call.ts";
import { coreRules, type WidgetAction } from "./widget/options.ts";
import {
  bindings,
  count,
  flag,
  type Nullable,
  type Rules,
  text,
} from "./widget/rules.ts";
import { follow, runKey } from "./paging/commands.ts";
import type { PagerState } from "./paging/pager_state.ts";
import { createPager, interact } from "./paging/pager_widget.ts";
import { drawScreen, interactOnKeyboard } from "./paging/full_screen.ts";
import {
  goToDestination,
  type PageHandle,
  pageHandle,
} from "./paging/handle.ts";
import { PAGE_KEYS } from "./paging/keys.ts";
import {
  type PagerSettings,
  type PageStart,
  type TextOptions,
  textRules,
} from "./paging/options.ts";
import { copy, firstByte, fitsOneScreen, print } from "./paging/print.ts";
import type { TextSource } from "./document/text_source.ts";
import { Screen } from "./screen/screen.ts";
import { Sink, UNBOUNDED } from "./screen/sink.ts";

export type { PageHandle, PageStart };

/** Options of {@linkcode page}. */
export interface PageOptions extends OneCallOptions, TextOptions {
  /**
   * What the status line calls the text.
   *
   * @default {a file's path}
   */
  title?: string | undefined;
  /**
   * Whether to start at the end and follow it, as `F` does.
   *
   * @default {false}
   */
  follow?: boolean | undefined;
  /**
   * Whether a text that fits one screen is just printed, unless another widget
   * is open. For a stream, it waits up to 0.7 s to see that. Without `wrap`, a
   * text that is too wide is paged however short it is.
   *
   * @default {true}
   */
  printShort?: boolean | undefined;
  /**
   * How many of the first lines stay on top, as for a table. At least two rows
   * are left to scroll.
   *
   * @default {0}
   */
  header?: number | undefined;
  /**
   * Whether to draw on the main screen, where all that was paged stays
   * afterwards. A row that was in view goes to the scrollback when it leaves
   * the top, and only once.
   *
   * @default {false}
   */
  inline?: boolean | undefined;
  /**
   * Whether Ctrl+C quits also where it would only leave `F` or a prompt.
   *
   * @default {false}
   */
  quitOnInterrupt?: boolean | undefined;
  /**
   * Further actions, by the key names of {@linkcode Bind.key}. They take
   * precedence over the built-in keys, except at a prompt.
   *
   * @default {{}}
   */
  keys?: Bindings<WidgetAction<PageHandle>> | undefined;
}

interface PageSettings extends PagerSettings {
  readonly title: string;
  readonly follow: boolean;
  readonly printShort: boolean;
  readonly header: number;
  readonly inline: boolean;
  readonly quitOnInterrupt: boolean;
  readonly keys: Bindings<WidgetAction<PageHandle>>;
}

/**
 * Shows a text on the whole screen, with the keys of `less`; `h` lists them.
 *
 * A text that fits one screen is just printed. If the output is not a terminal,
 * the bytes are copied unchanged, and under `TERM=dumb` plain text is printed.
 * The terminal is left alone until a stream's first byte, so that its producer
 * can ask for a password. The stream is cancelled when paging ends.
 *
 * A file that cannot be read rejects before anything is drawn. If a stream
 * fails, or one of several sources does, what came is still shown, and the call
 * rejects when the user quits.
 *
 * A count before a scrolling key moves that many rows. Before `z`, `u`, `d`,
 * Left or Right it sets the size of that step. Before a search or `:n` it
 * repeats the command.
 *
 * A pattern is a JavaScript regular expression, or literal text if it is not a
 * valid one. It does not see colour codes. It may have POSIX classes such as
 * `[[:digit:]]`, and `\<` and `\>` for the edges of a word; both work for all
 * writing systems. `café` matches whether the accent is composed or not. A
 * first `!` asks for the lines that do not match, and `\!` is the character. A
 * search does not wrap around. A pattern is given up if it backtracks for half
 * a second, or has over 1,000 characters, over 40 groups and optional parts, or
 * hundreds of Unicode classes.
 *
 * A prompt has the editing keys of `select`, and Home and End. Up and Down
 * recall earlier patterns that begin with what is typed. Esc closes a prompt,
 * and so does Backspace in an empty one. Your `keys` do not apply there.
 *
 * A long command shows its progress: Esc stops it, `q` quits, and other keys
 * wait. The status line gives the top line's number, unless that takes counting
 * more than 2 MiB; `=` always counts.
 *
 * | What differs from `less` | Here | In `less` |
 * | --- | --- | --- |
 * | A page, and half a page | A row shorter, so that a row stays in view | The whole window, and half the screen |
 * | The end | A jump or search never scrolls past it | The line goes to the top, with `~` below |
 * | `w` | Switches wrapping | One page up |
 * | Left, Right | Do nothing while lines wrap, and stop at the longest line in view | Chop the lines, and go on |
 * | A chopped line | Ends in `…`; a search shifts a hidden match to a quarter of the width | Ends in `>`; the shift differs |
 * | A search in a wrapped line | Goes by rows | Goes by lines |
 * | Case | Starts as with `-i` | Matters |
 * | A second `&` | Replaces the first | Narrows it |
 * | `''` | Also undoes a jump to a line nearby | Undoes only a far one |
 * | Marks and history | Last until the pager closes; each source has its own marks | History is saved; a mark can lead to another file |
 * | A count before Ctrl+U or Ctrl+V | Counts | They edit the count |
 * | A message | Needs no Enter, so Enter moves | Waits for Enter |
 * | `F` | Any key stops it | Only Ctrl+C or Ctrl+X does |
 * | Ctrl+C outside a prompt, a long command or `F` | Interrupts the program | Does nothing |
 *
 * Left out are the commands that run a shell or write a file (`!`, `|`, `s`),
 * `:e`, `:x`, `:d`, tags, bracket matching, `J`, `K`, `M`, `P`, `R`, search
 * modifiers other than `!`, and typed options other than `-S`, `-N`, `-i` and
 * `-I`. The line after `!`, `|`, `s` and `:e` is read and ignored.
 *
 * @example Usage
 * ```ts
 * import { page } from "@telex/telex/term";
 * import { FakeTerminal } from "@telex/telex/term/testing";
 * import assert from "node:assert/strict";
 *
 * const terminal = new FakeTerminal({ rows: 3 });
 * const { input, output } = terminal;
 * const closed = page("one\ntwo\nthree\nfour", { input, output });
 * await terminal.type("/thr\r");
 * assert.deepEqual(terminal.highlighted(), ["thr", " end"]);
 * await terminal.press("q");
 * await closed;
 * ```
 *
 * @param source A string, a stream or `{ path }`; or several, for `:n` and `:p`.
 * @param options How to show it.
 * @returns A promise that resolves when the user has quit.
 */
export async function page(
  source: TextSource | readonly TextSource[],
  options?: Nullable<PageOptions>,
): Promise<void> {
  const { signal, ...given } = checkOptions<PageOptions>(options);
  const sources: readonly TextSource[] = Array.isArray(source)
    ? [...source]
    : [source];
  if (sources.length === 0) {
    throw new RangeError("Cannot page an empty array: give at least one text");
  }
  // On the user's terminal, mapping their keys waits for the first screen.
  const { keys, ...others } = given;
  const pager = newPager(sources, given.input ? given : others);
  const mapKeys = () => pager.widget.configure({ keys });
  try {
    await pager.withSources(async () => {
      if (await printed(pager, { several: sources.length > 1, signal })) {
        // A bad key is an error however short the text is.
        return mapKeys();
      }
      if (pager.widget.settings.follow) {
        pager.destination = undefined;
        follow(pager);
      } else goToDestination(pager);
      if (given.input) await interact(pager, { signal });
      else await interactOnKeyboard(pager, { signal, painted: mapKeys });
    });
  } catch (error) {
    // The reader closed the pipe, as in `page | head`.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  } finally {
    for (const source of sources) {
      if (source instanceof ReadableStream && source !== Deno.stdin.readable) {
        source.cancel().catch(() => {});
      }
    }
  }
}

function newPager(
  sources: readonly TextSource[],
  options: PageOptions,
): PagerState<PageSettings> {
  const keys = bindings<WidgetAction<PageHandle>>();
  const rules: Rules<PageSettings> = {
    ...coreRules(options),
    ...textRules(true),
    title: text(""),
    follow: flag(false),
    printShort: flag(true),
    header: count(0, 0),
    inline: flag(false),
    quitOnInterrupt: flag(false),
    keys: {
      ...keys,
      // As any other key does, the user's ends a message, a count and `F`.
      check: (value, name) =>
        toPairs(keys.check(value, name)).map(([key, action]) =>
          [
            key,
            (sequence: string, handle: PageHandle) => {
              runKey(pager, () => {});
              return action(sequence, handle);
            },
          ] as const
        ),
    },
  };
  const pager: PagerState<PageSettings> = createPager<PageHandle, PageSettings>(
    sources,
    {
      self: pageHandle(() => pager),
      rules,
      keys: PAGE_KEYS,
      room: (_, { columns, rows }) => ({
        columns,
        rows: Math.max(rows - 1, 1),
      }),
      draw: drawScreen,
      options,
    },
  );
  return pager;
}

/** Writes the sources out, and gives true, if they cannot or need not be paged. */
async function printed(
  pager: PagerState<PageSettings>,
  { several, signal }: { several: boolean; signal: AbortSignal | undefined },
): Promise<boolean> {
  const { settings, look } = pager.widget;
  const sink = Sink.of(settings.output);
  if (sink.size() === UNBOUNDED) {
    for (const { document } of pager.buffers()) {
      await copy(document, sink, { signal });
    }
    return true;
  }
  const plain = isDumb(settings.output);
  if (!plain) {
    await firstByte(pager.main.document, { signal });
    const mayPrint = settings.printShort && !settings.follow && !several &&
      !Screen.isAnyActive(sink);
    const room = pager.room(sink.size());
    if (!mayPrint || !await fitsOneScreen(pager.main, room, { signal })) {
      return false;
    }
  }
  for (const buffer of pager.buffers()) {
    await print(buffer, sink, { ...settings, look, plain, signal });
  }
  return true;
}
