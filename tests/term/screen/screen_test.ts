// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { CARET, type Frame } from "../../../term/screen/frame.ts";
import { restAfter } from "../../../term/screen/rest.ts";
import { Screen } from "../../../term/screen/screen.ts";
import { fit, parse } from "../../../term/text/text.ts";
import { Random } from "../../random.ts";
import { AT_REST, numbered, setUp } from "../helpers.ts";

function open(columns: number, rows: number) {
  const stage = setUp(columns, rows);
  const screen = new Screen(stage.io.output, () => {});
  screen.open();
  const draw = (frame: Frame) => screen.draw(frame, screen.size());
  return { ...stage, screen, draw };
}

Deno.test("Screen shows, after any frames, what a full repaint does", () => {
  const texts = [...numbered(9, "a row that is long "), "", "日本", "👍🏽 ok"];
  texts.push("\x1b[7mselected");
  for (let seed = 0; seed < 200; seed++) {
    const random = new Random(seed);
    const line = random.pick([0, 2, "cursor", "screen"] as const);
    const diffed = open(24, 12);
    let frame!: Frame;
    for (let step = 0; step < 8; step++) {
      const column = random.chance(0.8) ? 0 : 3;
      const width = random.chance(0.8) ? 24 - column : random.int(1, 20);
      const top = random.int(0, 4);
      const rows = texts.slice(top, top + random.pick([9, 9, 9, 4]))
        .map((text) => random.chance(0.1) ? random.pick(texts) : text)
        .map((text) => fit(parse(text), width));
      diffed.draw(frame = { line, column, width, rows });
    }
    const fresh = open(24, 12);
    fresh.draw(frame);
    for (const read of ["screen", "highlighted"] as const) {
      const expected = fresh.terminal[read]();
      assert.deepEqual(diffed.terminal[read](), expected, `seed ${seed}`);
    }
  }
});

Deno.test("Screen scrolls a whole screen by a line in under 160 bytes", () => {
  const { draw, writes, terminal } = open(80, 24);
  const lines = numbered(30, "x".repeat(70));
  for (const top of [0, 1, 2, 1]) {
    const rows = [...lines.slice(top, top + 23), `line ${top}`];
    writes.length = 0;
    draw({
      line: "screen",
      column: 0,
      width: 80,
      rows: rows.map((row) => parse(row)),
    });
    assert.deepEqual(terminal.screen(), rows);
    if (top > 0) assert.ok(writes.join("").length < 160);
  }
});

Deno.test("Screen gives the main screen back after the alternate one", () => {
  const { draw, screen, terminal, print } = open(20, 5);
  print("$ run\n");
  draw({ line: "screen", column: 0, width: 20, rows: [parse("full")] });
  assert.deepEqual(terminal.screen(), ["full"]);
  screen.close();
  assert.deepEqual(terminal.screen(), ["$ run"]);
  assert.deepEqual(terminal.cursor(), { line: 1, column: 0 });
  assert.deepEqual(terminal.modes(), AT_REST);
});

Deno.test("The mark for kitty is put on and taken off the first row, wherever the caret is", () => {
  const rows = [parse("one"), [...parse("two"), CARET]];
  const frame = { line: "cursor", column: 0, width: 9, rows } as const;
  const { bytes, undo } = restAfter(frame, "prompt mark");
  assert.ok(bytes.startsWith("\x1b]133;A"));
  assert.ok(undo.endsWith("\x1b[A\x1b]133;C\x1b\\"));
});
