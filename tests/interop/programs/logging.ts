// @ts-nocheck Tests need no type annotations.

/** Prints while a widget is open. The arguments name the scene and the widget. */

import { Menu, page, Pager, select, suspend } from "../../../term/mod.ts";
import { Sink } from "../../../term/screen/sink.ts";

const [scene, kind] = Deno.args;
const numbered = (count, prefix) =>
  Array.from({ length: count }, (_, i) => prefix + i);
const ITEMS = numbered(5, "item ");
const TEXT = numbered(100, "item ").join("\n");

const WIDGETS = {
  none: () => Promise.resolve(),
  select: (options) => select(ITEMS, { message: "Which?", ...options }),
  page: () => page(TEXT),
  menu: () => new Menu(ITEMS).interact(),
  lower: () => new Menu(ITEMS, { line: 6 }).interact(),
  pager: () => new Pager(TEXT, { height: 5 }).interact(),
  nested: () =>
    new Menu(["outer"], {
      line: "cursor",
      keys: { v: () => page(TEXT) },
    }).interact(),
};

/** Opens the widget, and calls `act` once the test has made the file "go". */
async function during(act, options = {}) {
  const closed = WIDGETS[kind](options);
  while (kind !== "none" && !exists("go")) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  await act();
  Deno.writeTextFileSync("done", `${Deno.pid}`);
  await closed;
}

function exists(name) {
  return [...Deno.readDirSync(".")].some((entry) => entry.name === name);
}

function everyMethod() {
  const changing = { n: 1, list: numbered(30, "a longer string ") };
  console.log(changing, "100%", 5n, null);
  changing.n++;
  console.info("%cred %s", "color: red", "text");
  console.debug({ "%d": 1 }, 2);
  console.group("group", [1]);
  console.warn("two\nlines", new Map([[1, { a: [2] }]]));
  console.assert(true, "unseen");
  console.assert(false, "seen", { a: 1 });
  console.count();
  console.groupEnd();
  console.log("%o and %d", changing.list.slice(0, 1), 3);
  console.table([{ a: 1 }]);
  console.dir({ a: { b: {} } }, { depth: 0 });
  console.count();
  console.countReset();
  console.count();
  console.time("timer");
  console.timeEnd("timer");
  console.trace("traced %d", 1);
  console.error();
}

const SCENES = {
  async ticks() {
    let count = 0;
    const timer = setInterval(() => console.log(`log ${count++}`), 100);
    const chosen = await WIDGETS[kind]();
    clearInterval(timer);
    console.log(`chose ${chosen} after ${count}`);
  },
  async methods() {
    console.count();
    console.group("begin");
    await during(everyMethod);
    console.groupEnd();
    console.log("end");
  },
  async replaced() {
    const { log, warn } = console;
    const early = console.log = (text) => log(`early ${text}`);
    const late = (text) => warn(`late ${text}`);
    const before = Object.getOwnPropertyDescriptors(console);
    let kept;
    await during(() => {
      kept = console.info;
      console.info("log 0");
      console.log("log 1");
      console.warn = late;
      console.warn("log 2");
    });
    kept("log 3");
    const after = Object.getOwnPropertyDescriptors(console);
    const changed = Object.keys(before).filter((name) =>
      after[name].value !== before[name].value || !after[name].writable
    );
    log(
      "changed",
      changed.join(),
      console.log === early,
      console.warn === late,
    );
  },
  some: () => during(() => (console.log("log 0"), console.error("log 1"))),
  flood: () =>
    during(() => {
      for (let i = 0; i < 1500; i++) console.log(`log ${i}`, " ".repeat(1000));
    }),
  long: () => during(() => console.log(numbered(9000, "log ").join("\n"))),
  sink: () =>
    during(() => Sink.of(Deno.stdout).write(numbered(9000, "log ").join("\n"))),
  async suspended() {
    const { log } = console;
    await during(async () => {
      console.log("log 0");
      await suspend(async () => {
        console.log(`log ${console.log === log ? 1 : "is not the plain one"}`);
        await select(["yes"], { message: "Inner?" });
        console.log(`log ${console.log === log ? 2 : "is not the plain one"}`);
      });
      console.log("log 3");
    });
  },
  exit: () => during(() => (console.log("log 0"), Deno.exit(7))),
  throws: () =>
    during(() => {
      console.log("log 0");
      throw new Error("on purpose");
    }),
  async node() {
    const output = (await import("node:process")).default.stderr;
    await during(() => console.log("log 0"), { output });
  },
};

await SCENES[scene]();
