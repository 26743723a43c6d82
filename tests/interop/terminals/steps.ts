/** What the widgets must do in every terminal. */

import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { example } from "../scene.ts";
import { quote } from "../tmux.ts";
import { PROMPT } from "./shell.ts";
import {
  DEFAULT_SIZE,
  type OpenTerminal,
  type Terminal,
  until,
} from "./terminal.ts";

/** Steps by name. Each starts with `run()`, so none depends on another. */
export type Steps<T = Terminal> = Record<
  string,
  (terminal: T) => Promise<void>
>;

const SCENES = import.meta.resolve("../programs/terminal_scenes.ts");
const PAGE = example("page", "--allow-env=LESS");

const URL_TEXT = `https://example.com/${"0123456789".repeat(18)}`;
const CJK_TEXT = "日本語の長い行を写す".repeat(10);

export async function runSteps<T>(
  context: Deno.TestContext,
  terminal: T,
  steps: Steps<T>,
): Promise<void> {
  for (const [name, step] of Object.entries(steps)) {
    await context.step(name, () => step(terminal));
  }
}

export function scene(name: string): string {
  const deno = quote(Deno.execPath());
  return `${deno} run --no-prompt ${quote(fileURLToPath(SCENES))} ${name}`;
}

function waitForLines(terminal: Terminal, ...wanted: string[]) {
  return terminal.waitFor(
    (lines) => wanted.every((line) => lines.includes(line)),
    JSON.stringify(wanted),
  );
}

export const SCREEN_STEPS: Steps = {
  async "select() filters, leaves its answer, and restores the tty"(terminal) {
    await terminal.run(
      `stty -g >before; echo mine; ${scene("fruit")}; stty -g >after`,
    );
    await terminal.waitFor("cherry");
    await terminal.type("b");
    await terminal.waitFor("2/4");
    await terminal.press("down");
    await terminal.waitFor("❯ blueberry");
    await terminal.press("enter");
    await waitForScreen(terminal, ["mine", "✓ Fruit · blueberry", PROMPT]);
    const { shell } = terminal;
    assert.equal(await shell.read("after"), await shell.read("before"));
  },

  async "Esc cancels select()"(terminal) {
    await terminal.run(scene("fruit"));
    await terminal.waitFor("cherry");
    await terminal.press("escape");
    await terminal.waitForPrompt();
    await terminal.waitFor((lines) => !lines.join().includes("cherry"));
  },

  async "page turns, searches and quits"(terminal) {
    await terminal.run(`seq -f 'line %g' 200 | ${PAGE}; echo "status $?"`);
    await waitForLines(terminal, "line 1", "line 23");
    await terminal.press("space");
    await waitForLines(terminal, "line 24", "line 45");
    await terminal.type("/150");
    await terminal.press("enter");
    await waitForLines(terminal, "line 150", "line 151");
    await terminal.press("q");
    await terminal.waitFor("status 0");
  },

  async "page leaves the prompt a clean line"(terminal) {
    await terminal.run(`seq 100 | ${PAGE}`);
    await terminal.waitFor("h help");
    await terminal.press("q");
    assert.equal((await terminal.waitFor(PROMPT)).at(-1), PROMPT);
  },

  "A wrapped URL in page copies as one line": (terminal) =>
    checkCopy(terminal, URL_TEXT),

  "Wrapped CJK text in page copies as one line": (terminal) =>
    checkCopy(terminal, CJK_TEXT),

  async "Ctrl+Down and Ctrl+Up scroll a preview"(terminal) {
    await terminal.run(scene("preview"));
    await terminal.waitFor("note 1.");
    await terminal.press("ctrl+down");
    await terminal.waitFor((lines) => {
      const text = lines.join();
      return /note \d/.test(text) && !text.includes("note 1.") &&
        text.includes("❯ a label");
    });
    await terminal.press("ctrl+up");
    await terminal.waitFor("note 1.");
  },

  async "Delete edits the filter"(terminal) {
    await terminal.run(scene("fruit"));
    await terminal.waitFor("cherry");
    await terminal.type("cxh");
    await terminal.waitFor("0/4");
    await terminal.press("left", "left", "delete");
    await terminal.waitFor("❯ cherry");
  },
};

/** Steps for a terminal that lays out text by itself, unlike one seen through another. */
export const WIDTH_STEPS: Steps = {
  async "A menu's right border stands in one column"(terminal) {
    await terminal.run(scene("menu"));
    const lines = await terminal.waitFor("┘");
    const columns = lines[0]!.indexOf("┐");
    await terminal.cover({ line: 1, column: 0, rows: 4, columns });
    const covered = Array(4).fill(`${"#".repeat(columns)}│`);
    await waitForScreen(terminal, [lines[0]!, ...covered, lines[5]!]);
  },

  async "A preview's divider stands in one column"(terminal) {
    await terminal.run(scene("preview"));
    await terminal.waitFor("note 4.");
    const lines = await terminal.rows();
    const line = lines.findIndex((text) => text.includes("plain letters"));
    const columns = lines[line]!.indexOf("│");
    await terminal.cover({ line, column: 0, rows: 4, columns });
    const covered = lines.slice(line, line + 4).map((text) =>
      "#".repeat(columns) + text.slice(text.indexOf("│"))
    );
    await until(
      () => terminal.rows(),
      (rows) => covered.every((row) => rows.includes(row)),
    );
  },

  async "A joined emoji leaves the cells around a menu alone"(terminal) {
    const dots = ".".repeat(DEFAULT_SIZE.columns - 1);
    await terminal.run(`yes ${dots} | head -n 20; ${scene("family")}`);
    const lines = await terminal.waitFor("┘");
    const box = { line: 5, column: 10, rows: 5 };
    const columns = lines[box.line]!.indexOf("┐") + 1 - box.column;
    await terminal.cover({ ...box, columns });
    const covered = ".".repeat(box.column) + "#".repeat(columns) +
      dots.slice(box.column + columns);
    const wanted = Array(20).fill(dots).fill(
      covered,
      box.line,
      box.line + box.rows,
    );
    await waitForScreen(terminal, wanted);
  },
};

export const SCROLLBACK_STEPS: Steps = {
  async "page -X leaves all that was paged, once"(terminal) {
    await terminal.run(`seq 100 | LESS=FRX ${PAGE}`);
    await waitForLines(terminal, "23");
    await terminal.press("space");
    await waitForLines(terminal, "45");
    await terminal.press("space");
    await waitForLines(terminal, "67");
    await terminal.press("q");
    const last = (await terminal.waitFor(PROMPT)).findLast(isNumber);
    assert(Number(last) >= 67);
    const wanted = numbered(Number(last), "").join();
    await until(
      () => terminal.history(),
      (lines) => lines.filter(isNumber).join() === wanted,
      `1 to ${last}`,
    );
  },

  "select() survives 50 columns at the bottom": (terminal) =>
    checkResize(terminal, { above: 40, query: "" }),
  "select() survives 50 columns at the bottom, with a query": (terminal) =>
    checkResize(terminal, { above: 40, query: "label" }),
};

/** tmux and Alacritty fail these: they rewrap upwards, into the scrollback. */
export const TOP_RESIZE_STEPS: Steps = {
  "select() survives 50 columns at the top": (terminal) =>
    checkResize(terminal, { above: 3, query: "" }),
  "select() survives 50 columns at the top, with a query": (terminal) =>
    checkResize(terminal, { above: 3, query: "label" }),
};

export const CURSOR_STEPS: Steps<OpenTerminal> = {
  async "The cursor is at the caret of the filter"(terminal) {
    await terminal.run(`echo mine; ${scene("fruit")}`);
    await waitForCursor(terminal, "type to filter", 0);
    await terminal.type("erry");
    await waitForCursor(terminal, "erry", 4);
    await terminal.press("left");
    await waitForCursor(terminal, "erry", 3);
  },

  async "The cursor is at the caret of page's search"(terminal) {
    await terminal.run(`seq 100 | ${PAGE}`);
    await terminal.waitFor("h help");
    await terminal.type("/42");
    await waitForCursor(terminal, "/42", 3);
  },

  async "The cursor is hidden in a menu, and back afterwards"(terminal) {
    await terminal.run(scene("menu"));
    await terminal.waitFor("┘");
    await until(() => terminal.cursor(), ({ visible }) => !visible);
    await terminal.press("enter");
    await waitForCursor(terminal, PROMPT, PROMPT.length + 1);
  },
};

/** Pages a text of three rows at the top and below the screen, and scrolls by rows. */
async function checkCopy(terminal: Terminal, text: string): Promise<void> {
  const [upper, lower] = [`${text}up`, `${text}down`];
  const file = [
    "first",
    upper,
    ...numbered(19, "a"),
    lower,
    ...numbered(40, "b"),
  ];
  await terminal.shell.folder.write("text", `${file.join("\n")}\n`);
  await terminal.run(`${PAGE} <text`);
  await waitForLines(terminal, "first", upper, "a19");

  await scroll(terminal, "down", 5);
  await waitForLines(terminal, lower, "b2");
  await scroll(terminal, "up", 5);
  await waitForLines(terminal, "first", upper, "a19");
}

/** Waits for a change after each press, so that the rows come one by one. */
async function scroll(terminal: Terminal, key: "up" | "down", rows: number) {
  for (let row = 0; row < rows; row++) {
    const before = (await terminal.lines()).join();
    await terminal.press(key);
    await terminal.waitFor((lines) => lines.join() !== before);
  }
}

/** Narrows and widens the terminal under a list that follows some rows of the user's. */
async function checkResize(
  terminal: Terminal,
  { above, query }: { above: number; query: string },
): Promise<void> {
  await terminal.run(`seq -f 'mine %g' ${above}; ${scene("long")}`);
  await terminal.waitFor("esc cancel");
  // The terminal's answer to what it is comes before this key.
  await terminal.press("down");
  await terminal.waitFor("❯ label 2");
  if (query) {
    await terminal.type(query);
    await terminal.waitFor((lines) =>
      lines.some((line) => line.includes("Choose") && line.includes(query))
    );
  }
  try {
    await terminal.resize({ ...DEFAULT_SIZE, columns: 50 });
    await terminal.waitFor((lines) => /label 6[ a-z]*…/.test(lines.join("")));
  } finally {
    await terminal.resize(DEFAULT_SIZE);
  }
  await terminal.waitFor((lines) => /label 6[ a-z]*end/.test(lines.join("")));

  const wanted = [
    ...numbered(above, "mine "),
    "Choose",
    ...numbered(6, "label "),
  ];
  await until(
    () => terminal.history(),
    (lines) => {
      const text = lines.join("\n");
      return `${text.match(/mine \d+|Choose|label \d/g)}` === `${wanted}` &&
        text.match(/ end/g)?.length === 6;
    },
    "each row once",
  );
}

/** Waits for a visible cursor at an offset into the first place of some text. */
function waitForCursor(terminal: OpenTerminal, text: string, offset: number) {
  return until(
    async () => ({ rows: await terminal.rows(), ...await terminal.cursor() }),
    ({ rows, line, column, visible }) =>
      visible && line === rows.findIndex((row) => row.includes(text)) &&
      column === rows[line]!.indexOf(text) + offset,
    `the cursor at ${offset} in "${text}"`,
  );
}

function numbered(count: number, prefix: string): string[] {
  return Array.from({ length: count }, (_, index) => prefix + (index + 1));
}

function isNumber(line: string): boolean {
  return /^\d+$/.test(line);
}

function waitForScreen(terminal: Terminal, wanted: string[]) {
  const text = wanted.join("\n");
  return terminal.waitFor(
    (lines) => lines.join("\n") === text,
    `only\n${text}\n`,
  );
}
