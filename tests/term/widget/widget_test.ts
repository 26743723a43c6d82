// @ts-nocheck Tests need no type annotations.
import { Menu, Pager, type WidgetOptions } from "@telex/telex/term";
import assert from "node:assert/strict";
import { AT_REST, numbered, setUp, stopClock, streamOf } from "../helpers.ts";

type Options = WidgetOptions<Pick<Menu, "done" | "clear">>;

const WIDGETS = {
  Menu: (options: Options) =>
    new Menu(["one", "two"], options) as never as Pager,
  Pager: (options: Options) => new Pager("one\ntwo", options),
};
const BOX = ["┌───┐", "│one│", "│two│", "└───┘"];

for (const [name, make] of Object.entries(WIDGETS)) {
  Deno.test(`${name}.configure() gets and sets options`, () => {
    const widget = make({ column: 3, height: undefined });
    assert.equal(widget.cget("column"), 3);
    assert.equal(widget.configure("height"), 25);
    assert.equal(widget.configure().input, Deno.stdin);
    assert.equal(widget.cget("framed"), name === "Pager");
    widget.configure({ column: undefined, line: "cursor" });
    assert.deepEqual([widget.cget("column"), widget.cget("line")], [
      0,
      "cursor",
    ]);
  });

  Deno.test(`${name}.configure() changes nothing when it throws`, () => {
    const widget = make({});
    const before = widget.configure();
    const action = () => {};
    const refusals: [object, RegExp][] = [
      [{ hieght: 1 }, /^TypeError: .*no such option, use one of .*height/],
      [{ height: 0 }, /^RangeError: .*"height" to 0: .*from 1 up/],
      [{ line: "top" }, /^TypeError: .*or "cursor"/],
      [{ line: 1.5 }, /^RangeError/],
      [{ framed: 1 }, /^TypeError/],
      [{ input: "stdin" }, /^TypeError/],
      [{ output: 1 }, /^TypeError/],
      [{ actions: { a: 1 } }, /must be a function/],
      [{ actions: { a: action, ab: action } }, /"ab": it extends .*"a"/],
      [{ keys: { nope: action } }, /"nope" is not a key/],
    ];
    for (const [options, error] of refusals) {
      assert.throws(() => widget.configure({ column: 9, ...options }), error);
      assert.throws(() => make(options), error);
    }
    assert.throws(() => widget.cget("toString" as never), TypeError);
    assert.deepEqual(widget.configure(), before);
  });

  Deno.test(`${name} runs actions, except for hardwired keys`, async () => {
    const { terminal, io } = setUp();
    const log: unknown[] = [];
    const note = (key: string, self: unknown): number =>
      log.push(self === widget && key);
    const widget = make({
      ...io,
      actions: { "\x1b[B": note, "\n": note, "\x1b": note, "qq": note },
      keys: { "enter": note, "home": note, "ctrl+c": note },
    });
    const ended = widget.interact();
    await terminal.press("down", "escape", "q", "q", "home", "ctrl+c");
    await terminal.paste("qq\n");
    await terminal.type("\nqq");
    await ended;
    assert.deepEqual(log, ["\x1b", "qq", "\x1b[H", "\x03"]);
  });

  Deno.test(`${name} undoes its modes however it ends`, async () => {
    const failure = new Error("failure");
    for (const way of ["enter", "d", "t", "r", "a", "end"]) {
      const { terminal, io } = setUp();
      const controller = new AbortController();
      const ended = make({
        ...io,
        framed: true,
        keys: {
          d: (_, widget) => widget.done(),
          t: () => assert.fail(failure),
          r: () => Promise.reject(failure),
          a: () => {
            queueMicrotask(() => controller.abort(failure));
            return new Promise(() => {});
          },
        },
      }).interact(controller).then(() => "ended", (error) => error);
      assert.ok(terminal.modes().raw && terminal.modes().hiddenCursor);
      await (way === "end" ? terminal.end() : terminal.press(way));
      assert.equal(await ended, "tra".includes(way) ? failure : "ended");
      assert.deepEqual(terminal.modes(), AT_REST);
      assert.deepEqual(terminal.screen(), BOX);
      assert.deepEqual(terminal.cursor(), { line: 4, column: 0 });
    }
  });

  Deno.test(`${name}.interact() refuses before it draws`, async () => {
    const { io, writes } = setUp();
    const widget = make(io);
    const signal = AbortSignal.abort(new Error("too late"));
    await assert.rejects(widget.interact({ signal }), /too late/);
    await assert.rejects(widget.interact(signal as never), TypeError);
    assert.deepEqual(writes, []);
    const ended = widget.interact();
    await assert.rejects(widget.interact(), /open already/);
    widget.done();
    await ended;
  });

  Deno.test(`${name}.clear() blanks exactly its rectangle`, async () => {
    for (const when of ["before", "during", "after"]) {
      const { terminal, io, print } = setUp();
      print("#########\n".repeat(6));
      const widget = make({
        ...io,
        line: 1,
        column: 2,
        keys: { c: (_, self) => (self.done(), self.clear()) },
      });
      if (when !== "before") {
        const key = when === "during" ? "c" : "enter";
        await Promise.all([widget.interact(), terminal.press(key)]);
      }
      if (when !== "during") await widget.clear();
      assert.deepEqual(
        terminal.screen(),
        ["#########", ...Array(4).fill("##     ##"), "#########"],
      );
    }
  });

  Deno.test(`${name} draws inline from the last row, and clears there`, async () => {
    const { terminal, io, print } = setUp(20, 7);
    print("1\n2\n3\n4\n5\n6\nPick:");
    const widget = make({ ...io, line: "cursor", framed: true });
    await Promise.all([widget.interact(), terminal.press("down", "enter")]);
    assert.deepEqual(terminal.screen(), ["6", "Pick:", ...BOX]);
    await widget.clear();
    print("next");
    assert.deepEqual(terminal.screen(), ["6", "Pick:", "next"]);
  });

  Deno.test(`${name} draws on streams and on slow, short writers`, async () => {
    for (const kind of ["stream", "writer"]) {
      const { terminal } = setUp();
      const write = (bytes: Uint8Array) => terminal.output.writeSync(bytes);
      const output = kind === "stream"
        ? new WritableStream<Uint8Array>({
          write: (bytes) => void write(bytes),
        })
        : {
          write: (all: Uint8Array) => Promise.resolve(write(all.slice(0, 2))),
        };
      const input = streamOf("\r");
      await make({ input, output, framed: true }).interact();
      assert.deepEqual(terminal.screen(), BOX);
      assert.deepEqual(terminal.modes(), AT_REST);
      assert.ok(!input.locked && !("locked" in output && output.locked));
    }
  });

  Deno.test(`${name} rejects when its output fails`, async () => {
    const { terminal } = setUp();
    const output = { write: () => Promise.reject(new Error("broken")) };
    const widget = make({ input: terminal.input, output });
    await assert.rejects(widget.interact(), /broken/);
    assert.deepEqual(terminal.modes(), AT_REST);
  });
}

Deno.test("A burst of keys is drawn as one frame", async () => {
  // On a busy machine, the pager would use up its slice of time and draw midway.
  using _ = stopClock();
  const { terminal, io, writes } = setUp();
  const widgets = [
    new Menu(numbered(99), io),
    new Pager(numbered(99).join("\n"), io),
  ];
  for (const widget of widgets) {
    const ended = widget.interact();
    await terminal.press();
    writes.length = 0;
    await terminal.press(...Array(50).fill("down"));
    assert.equal(writes.length, 1);
    assert.match(writes[0]!, /line 50/);
    widget.done();
    await ended;
  }
});

Deno.test("An action can open a pager over a menu and come back", async () => {
  for (const outer of [0, "cursor"] as const) {
    for (const inner of [0, 1, "cursor"] as const) {
      const { terminal, io } = setUp();
      const pager = new Pager(numbered(6).join("\n"), { ...io, line: inner });
      const choice = new Menu(["one", "two"], {
        ...io,
        line: outer,
        framed: true,
        keys: { v: () => pager.interact() },
      }).interact();
      await terminal.press("v", "down");
      await terminal.waitFor("line 5");
      await terminal.press("enter", "down");
      assert.deepEqual(terminal.screen(), BOX, `${inner} over ${outer}`);
      assert.ok(terminal.modes().raw && terminal.modes().hiddenCursor);
      await terminal.press("enter");
      assert.equal(await choice, "two");
      assert.deepEqual(terminal.modes(), AT_REST);
    }
  }
});

Deno.test("A pager beside a menu keeps drawing while the menu has the keys", async () => {
  const { terminal, io } = setUp();
  const pager = new Pager("old", { ...io, column: 6 });
  const menu = new Menu(["one"], {
    ...io,
    keys: { n: () => pager.text("new") },
  });
  const ended = Promise.all([pager.interact(), menu.interact()]);
  await terminal.press("n");
  assert.equal(terminal.screen()[1], " one  │new│");
  await terminal.press("enter", "enter");
  assert.deepEqual(await ended, [undefined, "one"]);
});
