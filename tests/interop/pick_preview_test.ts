// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { previewBy } from "../../examples/_lib/preview.ts";
import { run } from "./programs.ts";

const preview = (command, line, signal = new AbortController().signal) =>
  previewBy(command)(line, { signal });

Deno.test("a previewed line stays one word of text, however it is quoted", async () => {
  const line = `-a  'b' "c" $(echo d) \`echo e\` * \\n\\c %s ä;\n$1 {}`;
  for (
    const [command, before = ""] of [
      ["printf '<%s>' {}"],
      ["printf '<%s>' '{}'"],
      ['printf "<%s>" "{}"'],
      [`printf '<%s>' "it's {}" | cat`, "it's "],
      [`printf '<%s>' '"'{}`, '"'],
      ["printf '<%s>' \\'{}", "'"],
      [`printf '<%s>' "$(printf %s '{}')"`],
      [`printf '<%s>' "$(printf %s {})"`],
      ["printf '<%s>' \\{}{}", "{}"],
    ]
  ) assert.equal(await preview(command, line), `<${before}${line}>`, command);
});

Deno.test("a preview gets fields, bytes that are not UTF-8, and no input", async () => {
  assert.equal(
    await preview("printf '<%s>' {1} {-1} {2..} {..-2} {9}", " a b  c"),
    "<a><c><b  c><a b><>",
  );
  assert.match(
    await preview("printf %s {} | od -An -tx1", "a\udce9"),
    /^\s*61\s+e9\s*$/,
  );
  assert.equal(await preview("cat; echo oh >&2; exit 3", "a"), "oh\n");
});

Deno.test("a preview's endless output is cut", async () => {
  assert.equal((await preview("yes {}", "a")).length, 65536);
});

Deno.test("an aborted preview ends with all of its pipeline", async () => {
  const folder = await Deno.makeTempDir();
  const pipe = `${folder}/pipe`;
  await run("mkfifo", [pipe]);
  const aborter = new AbortController();
  const command = "(echo up; sleep 10; echo survived) >{} | cat";
  const text = preview(command, pipe, aborter.signal);
  let said = "";
  for await (const bytes of (await Deno.open(pipe)).readable) {
    said += new TextDecoder().decode(bytes);
    aborter.abort();
  }
  assert.equal(said, "up\n");
  await text;
  await Deno.remove(folder, { recursive: true });
});
