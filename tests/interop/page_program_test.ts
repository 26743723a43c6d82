// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { requireProgram } from "./programs.ts";
import { assertEnds, count, example, open } from "./scene.ts";
import { quote, Tmux } from "./tmux.ts";

const PAGE = example("page", "--allow-read --allow-env=LESS");
const EDITING_PAGE = example("page", "--allow-read --allow-run=sh");

/** Makes a repository of three commits to a file with CRLF, and a change to it. */
function repository() {
  requireProgram("git", "git");
  const write = (word) => `seq -f '${word} %g' 30 | sed 's/$/\\r/' >text`;
  const commit = (word) =>
    `${write(word)}; git add text; ` +
    `git -c user.name=x -c user.email=x@a.test commit -qm ${word}-commit`;
  return [
    "unset LESS",
    `export GIT_PAGER=${quote(PAGE)} GIT_CONFIG_GLOBAL=/dev/null`,
    "git init -q 2>/dev/null",
    ...["one", "two", "three"].map(commit),
    write("four"),
  ].join("; ");
}

Deno.test("page shows git diff without doubled lines, and leaves it on the screen", async () => {
  await using tmux = await open(`${repository()}; git diff`);
  await tmux.waitFor("h help");
  await tmux.type("G");
  const rows = await tmux.waitFor((rows) => rows[22] === "+four 30");
  assert.equal(count(rows, "+four"), 23);
  assert.match((await tmux.screen({ styled: true }))[0], /\[32m\+/);
  await tmux.type("q");
  assert.deepEqual((await assertEnds(tmux, 0)).slice(20, 23), [
    "+four 29",
    "+four 30",
    "status 0",
  ]);
});

Deno.test("page searches git log -p, and prints a short log", async () => {
  await using tmux = await open(
    `${repository()}; git log -p; git log --format=short-%s`,
  );
  await tmux.waitFor("h help");
  await tmux.type("/-commit\rnn");
  await tmux.waitFor((rows) => rows[0] === "    one-commit");
  await tmux.type("q");
  assert.equal(count(await assertEnds(tmux, 0), "short-"), 3);
});

Deno.test("Ctrl+Z stops git along with page, given --allow-run=sh", async () => {
  await using tmux = await Tmux.start();
  await tmux.run(
    `${repository()}; GIT_PAGER=${quote(EDITING_PAGE)} git log -p`,
  );
  await tmux.waitFor("h help");
  await tmux.press("C-z");
  await tmux.waitFor("Stopped");
  await tmux.run("fg");
  await tmux.waitFor("h help");
  await tmux.type("G");
  await tmux.waitFor("+one 30");
  await tmux.type("q");
  await tmux.waitForPrompt();
});

Deno.test("page ignores the prompts that man puts in $LESS", async () => {
  requireProgram("man", "man-db");
  await using tmux = await open(
    `(printf '.TH X 1\\n.SH NAME\\n.nf\\n'; seq 90; echo .SH Last) >NSX.1; ` +
      `unset LESS; MANPAGER=${quote(PAGE)} man -l NSX.1`,
  );
  assert.match((await tmux.waitFor("h help"))[0], /^X\(1\)/);
  assert.equal(await tmux.format("#{alternate_on}"), "1");
  await tmux.type("/last\r");
  await tmux.waitFor("Last");
  await tmux.type("q");
  await assertEnds(tmux, 0);
});

Deno.test("page starts at the end and quits at Ctrl+C in F, as systemd asks", async () => {
  await using tmux = await open(
    `seq -f '%g${" wide".repeat(20)}' 500 | LESS='FRSXMK +G' ${PAGE}`,
  );
  await tmux.waitFor((rows) => /^500 .*…$/.test(rows[22]));
  await tmux.type("F");
  await tmux.waitFor("Following");
  await tmux.press("C-c");
  await assertEnds(tmux, 130);
});

Deno.test("page lets its producer ask for a password", async () => {
  const ask = "stty -echo; printf Password: >&2; sleep 2; echo ' now' >&2; " +
    "read word; stty echo; seq -f $word%g 99";
  // Without -q, Deno itself erases the cursor's line as it starts.
  await using tmux = await open(`(${ask}) | ${example("page", "-q")}`);
  await tmux.waitFor("Password: now");
  await tmux.type("secret\r");
  assert.equal((await tmux.waitFor("h help"))[0], "secret1");
  await tmux.type("q");
  await assertEnds(tmux, 0);
});

Deno.test("page waits for pick, and prints its answer", async () => {
  await using tmux = await open(
    `(sleep 1.5; echo apple; echo pear) | ${example("pick")} | ${PAGE} -N`,
  );
  await tmux.waitFor("pear");
  await tmux.type("pe\r");
  assert((await assertEnds(tmux, 0)).includes("  1 pear"));
});

Deno.test("page's v edits at the top line, whatever the file is called", async () => {
  const name = "-a b'$(touch run)\";touch run";
  const editor = 'read word; sed -i "${2#+}s/$/ $1 $word/" "$3"';
  await using tmux = await open(
    `seq 99 >${quote(`./${name}`)}; echo ${quote(editor)} >edit; ` +
      `seq 3 | VISUAL='echo Editing; sh edit flag' EDITOR=false ` +
      `${EDITING_PAGE} -- - ${quote(name)}`,
  );
  await tmux.waitFor("h help");
  await tmux.type("v");
  await tmux.waitFor("Cannot edit: it is not a file");
  await tmux.type(":n40gv");
  await tmux.waitFor("Editing");
  await tmux.type("typed\r");
  await tmux.waitFor((rows) => rows[0] === "40 flag typed");
  await tmux.type("q");
  await assertEnds(tmux, 0);
  await assert.rejects(Deno.stat(`${tmux.folder}/run`), Deno.errors.NotFound);
});

Deno.test("page's v says why it cannot edit", async () => {
  for (
    const [program, reason] of [
      [PAGE, "run page with --allow-run"],
      [`VISUAL= EDITOR=./absent ${EDITING_PAGE}`, "set VISUAL or EDITOR"],
    ]
  ) {
    await using tmux = await open(`seq 99 >text; ${program} text`);
    await tmux.waitFor("h help");
    await tmux.type("v");
    await tmux.waitFor(reason);
    await tmux.type("q");
    await assertEnds(tmux, 0);
  }
});

Deno.test("page() rejects a bad key name, whether it pages or prints", async () => {
  for (const printShort of [true, false]) {
    const program = `import { page } from "${
      import.meta.resolve("../../term/page.ts")
    }"; await page("text", { printShort: ${printShort}, keys: { nokey() {} } })
      .catch(({ message }) => console.log(message));`;
    await using tmux = await open(
      `${quote(Deno.execPath())} eval ${quote(program)}`,
    );
    assert.match((await assertEnds(tmux, 0)).join(), /Cannot .*"nokey"/);
  }
});
