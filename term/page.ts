import { glyphsFor } from "./_glyphs.ts";
import { checkOptions, isDumb, type OneCallOptions } from "./_one_call.ts";
import { coreRules, flag, text } from "./_options.ts";
import { PagerCore } from "./_pager_core.ts";
import { PAGE_KEYS } from "./_pager_keys.ts";
import {
  type PagerSettings,
  type TextOptions,
  textRules,
} from "./_pager_options.ts";
import { drawStatus, type Scene } from "./_pager_view.ts";
import { copy, print } from "./_print.ts";
import type { TextSource } from "./document/text_source.ts";
import { keyboard } from "./input/node_reader.ts";
import type { Frame } from "./screen/diff.ts";
import { Sink, type Size, UNBOUNDED } from "./screen/sink.ts";
import { clip, render } from "./screen/text.ts";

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
   * Whether a text that fits one screen is just printed.
   *
   * @default {true}
   */
  printShort?: boolean | undefined;
}

interface PageSettings extends PagerSettings {
  readonly title: string;
  readonly follow: boolean;
  readonly printShort: boolean;
}

type Core = PagerCore<undefined, PageSettings>;

/** Milliseconds for which a short stream is waited for, in case it fits one screen. */
const SHORT_WAIT = 700;

/**
 * Shows a text on the whole screen, with the keys of `less`; `h` lists them. A
 * text that fits one screen is just printed, and where the output is not a
 * terminal the text is copied as it is. A stream is cancelled when paging ends.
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
 * @param source A string, a stream, or `{ path }`.
 * @param options How to show it.
 * @returns A promise that resolves when the user has quit.
 */
export async function page(
  source: TextSource,
  options: PageOptions = {},
): Promise<void> {
  const { signal, ...given } = checkOptions(options);
  const core: Core = new PagerCore(source, {
    self: undefined,
    rules: {
      ...coreRules(),
      ...textRules(true),
      title: text(""),
      follow: flag(false),
      printShort: flag(true),
    },
    keys: PAGE_KEYS,
    room: (_, { columns, rows }) => ({ columns, rows: Math.max(rows - 1, 1) }),
    draw,
  }, given);
  const { output, follow, printShort, lineNumbers } = core.widget.settings;
  const sink = Sink.of(output);
  try {
    await core.withSource(async () => {
      if (sink.size() === UNBOUNDED) {
        return await copy(core.main.document, sink, signal);
      }
      const plain = isDumb(output);
      if (
        plain ||
        printShort && !follow && await fitsOneScreen(core, sink.size(), signal)
      ) {
        return await print(core.main, sink, { lineNumbers, plain, signal });
      }
      if (!given.input) core.widget.configure({ input: await keyboard() });
      if (follow) core.controls.follow();
      await core.interact({ signal });
    });
  } catch (error) {
    // As in `page | head`, whoever reads has had enough.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  } finally {
    if (source instanceof ReadableStream && source !== Deno.stdin.readable) {
      source.cancel().catch(() => {});
    }
  }
}

async function fitsOneScreen(
  core: Core,
  size: Size,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { document, viewport } = core.main;
  const deadline = performance.now() + SHORT_WAIT;
  while (viewport.page({ ...core.view(size), wrap: true }).atEnd) {
    if (document.complete) return true;
    if (performance.now() > deadline) break;
    await document.want?.(document.end + 1);
    signal?.throwIfAborted();
  }
  return false;
}

function draw(scene: Scene, settings: PageSettings, size: Size): Frame {
  const glyphs = glyphsFor(settings);
  const rows = Array.from(
    { length: size.rows - 1 },
    (_, i) => scene.rows[i] ?? [],
  );
  rows.push(scene.notice ?? drawStatus(scene, settings.title, glyphs));
  return {
    line: "screen",
    column: 0,
    width: size.columns,
    rows: rows.map((row) => render(clip(row, size.columns, glyphs.ellipsis))),
  };
}
