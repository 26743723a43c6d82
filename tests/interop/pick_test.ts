// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { assertEnds, count, example, open } from "./scene.ts";

const PICK = example("pick");
const output = (tmux) => Deno.readTextFile(`${tmux.folder}/out`);

Deno.test("pick shows lines as they come, and ends before its input does", async () => {
  await using tmux = await open(
    `mkfifo more; (echo ant; cat more; until [ -s out ]; do sleep 0.1; done) | ${PICK} >out`,
  );
  await tmux.waitFor("ant");
  await tmux.type("b");
  await Deno.writeTextFile(`${tmux.folder}/more`, "bee\n");
  await tmux.waitFor("bee");
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
  assert.equal(await output(tmux), "bee\n");
});

Deno.test("pick -m moves down on Tab, and takes the current line if none is marked", async () => {
  for (
    const [keys, out] of [["\t\t\r", "ant\nbee\n"], ["\x1b[B\r", "bee\n"], [
      "co\r",
      "cow\n",
    ]]
  ) {
    await using tmux = await open(
      `printf 'ant\\nbee\\ncow\\n' | ${PICK} -m >out`,
    );
    await tmux.waitFor("cow");
    await tmux.type(keys);
    await assertEnds(tmux, 0);
    assert.equal(await output(tmux), out);
  }
});

Deno.test("pick shows odd lines, and prints them byte for byte", async () => {
  await using tmux = await open(
    `printf 'caf\\351\\na\\rb\\nIcon\\r\\n' >in; ${PICK} -m <in >out && cmp in out`,
  );
  await tmux.waitFor("Icon");
  await tmux.waitFor("café");
  await tmux.press("C-a", "Enter");
  await assertEnds(tmux, 0);
});

Deno.test("pick --height counts all of its rows", async () => {
  for (
    const [flags, rows] of [
      ["--height 8", 8],
      ["--height=50% --header H", 15],
      ["--height 1%", 10],
    ]
  ) {
    await using tmux = await open(`seq 100 | ${PICK} ${flags}`, { rows: 30 });
    await tmux.waitFor((screen) => screen.length === rows);
  }
});

Deno.test("pick --height counts a preview, beside the list or below it", async () => {
  for (const columns of [71, 72]) {
    await using tmux = await open(
      `seq 100 | ${
        example("pick", "--allow-run=sh")
      } --height 12 --preview 'yes seen'`,
      { columns },
    );
    await tmux.waitFor((rows) => count(rows, "seen") > 0 && rows.length === 12);
  }
});

Deno.test("pick -1 and -0 ask when there are several matches", async () => {
  await using tmux = await open(
    `seq 20 | ${PICK} -10 -q 2 --tac +s --prompt 'N> ' >out`,
  );
  assert.equal(count(await tmux.waitFor("12"), "N>"), 1);
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
  assert.equal(await output(tmux), "20\n");
});

Deno.test("pick's preview follows the selection, and cannot take its keys", async () => {
  await using tmux = await open(
    `printf 'ant\\nbee\\n' | ${example("pick", "--allow-run=sh")} ` +
      `--preview 'cat; cat 2>&- </dev/tty; echo "is {}" | tr a-z A-Z' >out`,
  );
  await tmux.waitFor("IS ANT");
  await tmux.press("Down");
  await tmux.waitFor("IS BEE");
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
});

Deno.test("pick has the terminal only between its first line and its answer", async () => {
  await using tmux = await open(
    `(sleep 0.5; stty -g </dev/tty >early; echo ant) | ${PICK} | ` +
      `(read line; stty -g </dev/tty >late); cmp before early && cmp before late`,
  );
  await tmux.waitFor("ant");
  await tmux.press("Enter");
  await assertEnds(tmux, 0);
});

Deno.test("pick moves on Ctrl+J and Ctrl+K, round the ends with --cycle, and shows the fields asked for", async () => {
  for (const flags of ["-m", "-m +m"]) {
    await using tmux = await open(
      `printf 'ID NAME\\n1 ant\\n2 bee\\n3 cow\\n' | ${PICK} ${flags} --cycle --header-lines 1 --with-nth 2 >out`,
    );
    const [, header, first] = await tmux.waitFor("cow");
    assert.equal(header.indexOf("NAME"), first.indexOf("ant"));
    assert.match(first, flags === "-m" ? /^❯ ◯ ant$/ : /^❯ ant$/);
    await tmux.press("C-j", "C-k", "C-k", "Enter");
    await assertEnds(tmux, 0);
    assert.equal(await output(tmux), "3 cow\n");
  }
});

Deno.test("pick's preview follows the query and the marks", async () => {
  await using tmux = await open(
    `printf 'a:1\\na:2\\n' | ${example("pick", "--allow-run=sh")} ` +
      `-m -d: --preview 'printf "<%s>" {q} {+2}'`,
  );
  await tmux.waitFor("<><1>");
  await tmux.type("a");
  await tmux.waitFor("<a><1>");
  await tmux.press("C-a");
  await tmux.waitFor("<a><1><2>");
});
