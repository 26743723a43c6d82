// @ts-nocheck Tests need no type annotations.
import { multiSelect, select } from "@telex/telex/term";
import assert from "node:assert/strict";
import { setUp, streamOf } from "../helpers.ts";

const NAMES = ["ann", "bob", "bobby", "cy"];
const starting = (query) => NAMES.filter((name) => name.startsWith(query));

/** A search function whose calls the test answers. */
function manual() {
  const calls = new Map();
  const search = (query, { signal }) => {
    calls.set(query, { signal, ...Promise.withResolvers() });
    return calls.get(query).promise;
  };
  return { calls, search };
}

Deno.test("A newer query aborts the older search, whose late answer is dropped", async () => {
  const { terminal, io } = setUp();
  const { calls, search } = manual();
  const choice = select(search, io);
  await terminal.waitFor("Searching");
  await terminal.type("a");
  await terminal.type("b");
  assert.deepEqual(
    [...calls].map(([query, { signal }]) => [query, signal.aborted]),
    [["", true], ["a", true], ["ab", false]],
  );
  calls.get("ab").resolve({ unfiltered: 1, second: 2 });
  calls.get("a").resolve(["late"]);
  calls.get("").reject(new Error("late"));
  await terminal.waitFor("second");
  assert.deepEqual(terminal.screen().slice(0, 3), [
    "? Choose ab   2",
    "❯ unfiltered",
    "  second",
  ]);
  await terminal.press("down", "enter");
  assert.equal(await choice, 2);
});

Deno.test("A search's error is shown in place, and typing goes on", async () => {
  const { terminal, io } = setUp();
  const choice = select((query) => {
    if (query === "!") throw new Error("bad \x1b[2Jquery");
    return query === "?" ? 7 : query ? starting(query) : [];
  }, io);
  await terminal.waitFor("Type to search");
  for (
    const [key, text] of [["!", "  bad query"], ["?", "menu of 7"], [
      "z",
      "Nothing matches",
    ]]
  ) {
    await terminal.type(`${key}\r`);
    await terminal.waitFor(text);
    await terminal.press("backspace");
  }
  await terminal.type("c\r");
  assert.equal(await choice, "cy");
});

Deno.test("Enter waits for a slow search without holding up other keys", async () => {
  for (
    const [keys, answer] of [[[], "new"], [["escape"], undefined], [[
      "down",
      "enter",
    ], "old 2"]]
  ) {
    const { terminal, io } = setUp();
    const { calls, search } = manual();
    const choice = select(search, io);
    await terminal.waitFor("Searching");
    calls.get("").resolve(["old 1", "old 2"]);
    await terminal.waitFor("old 2");
    await terminal.type("n\r");
    await terminal.press(...keys);
    if (keys.length > 0) await choice;
    calls.get("n").resolve(["new"]);
    assert.equal(await choice, answer);
    assert.equal(calls.get("n").signal.aborted, keys.length > 0);
  }
  const slow = (query) =>
    new Promise((resolve) =>
      setTimeout(resolve, query ? 120 : 0, starting(query))
    );
  assert.equal(
    await select(slow, { ...setUp().io, input: streamOf("c\r") }),
    "cy",
  );
});

Deno.test("Marks survive a search's changing results", async () => {
  for (const valueOf of [(name) => name, (name) => ({ user: { name } })]) {
    const { terminal, io } = setUp();
    const search = (query) =>
      starting(query).map((name) => [name, valueOf(name)]);
    const choice = multiSelect(search, { ...io, initial: [valueOf("bobby")] });
    await terminal.waitFor("bobby");
    await terminal.type("c\t\x15a\t\x15");
    await terminal.waitFor("bobby");
    assert.deepEqual(terminal.screen().slice(1, 5), [
      "❯ ◉ ann",
      "  ◯ bob",
      "  ◉ bobby",
      "  ◉ cy",
    ]);
    await terminal.type("\tz\r");
    assert.deepEqual(await choice, ["bobby", "cy"].map(valueOf));
    assert.deepEqual(terminal.screen(), ["✓ Choose · bobby, cy"]);
  }
});

Deno.test("A search's entries that only look the same are marked apart", async () => {
  const values = [{ id: 1 }, { id: 2 }, () => {}, () => {}];
  const search = () => values.map((value) => ["same", value]);
  const input = streamOf("\x1b[B\t\x1b[F\t\r");
  assert.deepEqual(await multiSelect(search, { ...setUp().io, input }), [
    values[1],
    values[3],
  ]);
});

Deno.test("A search starts at `query` and `initial`", async () => {
  const options = { ...setUp().io, query: "b", initial: "bobby" };
  assert.equal(
    await select(starting, { ...options, input: streamOf("\r") }),
    "bobby",
  );
});
