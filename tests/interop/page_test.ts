// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { requireProgram } from "./programs.ts";
import { assertEnds, count, example, open } from "./scene.ts";
import { quote } from "./tmux.ts";

const PAGE = example("page");
const PAGE_FILE = example("page", "--allow-read");

Deno.test("page() searches a pipe with no permission, and gives the screen back", async () => {
  await using tmux = await open(`echo before; seq 300000 | ${PAGE}`);
  await tmux.waitFor("h help");
  await tmux.type("/^2345.7$\r");
  await tmux.waitFor((rows) => rows[0] === "234507");
  assert.match((await tmux.screen({ styled: true }))[10], /\[7m234517/);
  await tmux.type("n");
  await tmux.waitFor((rows) => rows[0] === "234517");
  await tmux.type("G");
  await tmux.waitFor((rows) => rows[22] === "300000");
  await tmux.type("q");
  assert.equal((await assertEnds(tmux, 0))[0], "before");
});

Deno.test("page() stays live on an endless pipe, and ends its producer", async () => {
  await using tmux = await open(`yes | ${PAGE}`);
  await tmux.waitFor("more");
  await tmux.type("/absent\r");
  await tmux.waitFor("esc stops");
  await tmux.press("Escape");
  await tmux.waitFor("Stopped");
  await tmux.type("n");
  await tmux.waitFor("esc stops");
  await tmux.press("C-c");
  await tmux.waitFor("Stopped");
  await tmux.type("Gq");
  await assertEnds(tmux, 0);
});

Deno.test("page() quits while its pipe is silent", async () => {
  await using tmux = await open(
    `mkfifo text; exec 3<>text; seq 5 >&3; ${PAGE} <text`,
  );
  await tmux.waitFor("waiting");
  await tmux.type("F");
  await Deno.writeTextFile(`${tmux.folder}/text`, "late\n");
  await tmux.waitFor("late");
  await tmux.type("q");
  await assertEnds(tmux, 0);
});

Deno.test("page() reads a named pipe by its path", async () => {
  await using tmux = await open(
    `mkfifo text; (seq 100 >text &); ${PAGE_FILE} text`,
  );
  await tmux.waitFor("h help");
  await tmux.type("G");
  await tmux.waitFor("100");
  await tmux.type("q");
  await assertEnds(tmux, 0);
});

Deno.test("page() follows a file through truncation, until Ctrl+C", async () => {
  await using tmux = await open(`seq 100 >log; ${PAGE_FILE} log`);
  await tmux.waitFor("h help");
  await tmux.type("F");
  await tmux.waitFor("Following");
  await Deno.writeTextFile(`${tmux.folder}/log`, "added\n", { append: true });
  await tmux.waitFor((rows) => rows[22] === "added");
  await Deno.writeTextFile(`${tmux.folder}/log`, "anew\n");
  await tmux.waitFor((rows) => rows[0] === "anew" && rows[1] === "");
  await tmux.press("C-c");
  await tmux.waitFor("h help");
  await tmux.press("C-c");
  await assertEnds(tmux, 130);
});

Deno.test("page() wraps, resizes and scrolls with no doubled or lost rows", async () => {
  const line = (n) => `<${n}>${"日本 ".repeat(20)}`.trim();
  await using tmux = await open(
    `until [ -e text ]; do sleep 0.05; done; ${PAGE_FILE} text`,
  );
  await Deno.writeTextFile(
    `${tmux.folder}/new`,
    Array.from({ length: 50 }, (_, n) => `${line(n)}\n`).join(""),
  );
  await Deno.rename(`${tmux.folder}/new`, `${tmux.folder}/text`);
  const squeezed = (text) => text.replaceAll(" ", "");
  await tmux.waitFor("h help");
  await tmux.type("jj");
  await tmux.waitFor((rows) => rows[0].startsWith("<1>"));
  await tmux.resize({ columns: 40, rows: 10 });
  await tmux.waitFor((rows) =>
    squeezed(rows.slice(0, 9).join("")) ===
      squeezed([1, 2, 3].map(line).join(""))
  );
  await tmux.type("w");
  await tmux.waitFor((rows) =>
    count(rows, "…") === 9 && rows[8].startsWith("<9>")
  );
  await tmux.type("q");
  await assertEnds(tmux, 0);
});

Deno.test("page serves man and git log as their PAGER", async () => {
  requireProgram("man", "man-db");
  requireProgram("git", "git");
  const manual =
    `(printf '.TH X 1\\n.SH NAME\\n.I slanted\\n.nf\\n'; seq 40) >x.1; MANPAGER=${
      quote(PAGE)
    } man -l x.1`;
  await using man = await open(manual);
  await man.waitFor("h help");
  assert.match(
    (await man.screen({ styled: true })).join(),
    /\[1mNAME.*\[4mslanted/,
  );
  await man.type("q");
  await assertEnds(man, 0);

  const commit =
    "git -c user.name=x -c user.email=x@a.test commit -q --allow-empty -m";
  await using git = await open(
    `git init -q; for i in $(seq 9); do ${commit} "step $i"; done; GIT_PAGER=${
      quote(PAGE)
    } git log`,
  );
  await git.waitFor("h help");
  assert.match((await git.screen({ styled: true }))[0], /\[33mcommit/);
  await git.type("G");
  await git.waitFor("step 1");
  await git.type("q");
  await assertEnds(git, 0);
});

Deno.test("page() prints lines as they come on a dumb terminal", async () => {
  await using tmux = await open(
    `(seq 30000; printf ha; until [ -e go ]; do sleep 0.05; done; echo lf) | TERM=dumb ${
      example("page", "--allow-env=TERM")
    }`,
  );
  await tmux.waitFor((rows) => rows.at(-1) === "30000");
  await Deno.writeTextFile(`${tmux.folder}/go`, "");
  await tmux.waitFor((rows) => rows.join().includes("29999,30000,half,"));
});

Deno.test("page() names the permission that a file in /proc needs", {
  ignore: Deno.build.os !== "linux",
}, async () => {
  await using tmux = await open(`${PAGE_FILE} /proc/cpuinfo`);
  await tmux.waitFor((rows) => rows.join("").includes("--allow-all"));
});

Deno.test("Ctrl+C in page() over an inline menu leaves the cursor below the menu", async () => {
  const program = `import { Menu, page } from "${
    import.meta.resolve("../../term/mod.ts")
  }";
    const keys = { p: () => page("text", { printShort: false }) };
    await new Menu(["apple"], { line: "cursor", framed: true, keys }).interact();`;
  await using tmux = await open(
    `${quote(Deno.execPath())} eval ${quote(program)}`,
  );
  const menu = await tmux.waitFor("└");
  await tmux.type("p");
  await tmux.waitFor("h help");
  await tmux.press("C-c");
  assert.deepEqual((await assertEnds(tmux, 130)).slice(0, menu.length), menu);
});
