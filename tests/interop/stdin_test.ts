// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { requireProgram, run } from "./programs.ts";
import { assertEnds, example, open } from "./scene.ts";
import { scene } from "./sharing.ts";
import { poll, quote, type Tmux } from "./tmux.ts";

const ROOT = resolve(import.meta.dirname!, "../..");
const O_NONBLOCK = 0o4000;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs a command as a user who may not reopen the terminal. It takes root. */
function asNobody(command: string): string {
  // That user may be unable to reach Deno or the project where they are.
  const copy = `cp ${quote(Deno.execPath())} deno; ` +
    `(cd ${
      quote(ROOT)
    }; cp -r --parents term tests/interop/programs "$OLDPWD"); ` +
    "chmod -R a+rX . 2>/dev/null";
  const local = command.replace(Deno.execPath(), "./deno").replace(ROOT, ".");
  const line = quote(`export DENO_DIR=/dev/null/none; ${local}`);
  return `${copy}; ${
    requireProgram("su", "util-linux")
  } -s /bin/sh nobody --session-command ${line}`;
}

async function assertBlocking(tmux: Tmux): Promise<void> {
  const shell = await tmux.format("#{pane_pid}");
  const info = await Deno.readTextFile(`/proc/${shell}/fdinfo/0`);
  assert.equal(parseInt(/flags:\s*(\d+)/.exec(info)![1]!, 8) & O_NONBLOCK, 0);
}

/** Has the terminal read nothing for a while, from just before it gets `keys`. */
async function pressAndStall(tmux: Tmux, ...keys: string[]): Promise<void> {
  const server = Number(await tmux.format("#{pid}"));
  await tmux.press(...keys);
  for (let stall = 0; stall < 5; stall++) {
    Deno.kill(server, "SIGSTOP");
    await sleep(100);
    Deno.kill(server, "SIGCONT");
    await sleep(2);
  }
}

for (const pipe of ["", "echo x | "]) {
  Deno.test(`The terminal is blocking after ${pipe}a widget under su`, async () => {
    await using tmux = await open(asNobody(pipe + scene("flood")));
    await tmux.waitFor("cherry");
    await pressAndStall(tmux, "Enter");
    assert((await assertEnds(tmux, 0)).includes("printed"));
    await assertBlocking(tmux);
  });
}

Deno.test("The terminal is blocking after Ctrl+C under su", async () => {
  await using tmux = await open(asNobody(scene("select")));
  await tmux.waitFor("cherry");
  await tmux.press("Down");
  await tmux.waitFor((rows) => /^\S banana/m.test(rows.join("\n")));
  await tmux.press("C-c");
  await assertEnds(tmux, 130);
  await assertBlocking(tmux);
});

Deno.test("page() under su loses nothing to a terminal that reads slowly", async () => {
  const size = { columns: 400, rows: 201 };
  await using tmux = await open(asNobody(scene("page")), size);
  await tmux.waitFor("line 199 ");
  await pressAndStall(tmux, "NPage");
  const rows = await tmux.waitFor("line 398 ");
  const first = Number(/\d+/.exec(rows[0]!));
  const wanted = Array.from({ length: 200 }, (_, i) => first + i)
    .map((i) => `line ${i} `.padEnd(390, "abcdefghij"[i % 10]));
  await tmux.waitFor((rows) => rows.slice(0, 200).join() === wanted.join());
  await pressAndStall(tmux, "q");
  assert((await assertEnds(tmux, 0)).includes("printed"));
  await assertBlocking(tmux);
});

Deno.test("Leftover keys do not answer a widget that opens later", async () => {
  await using tmux = await open(scene("leftover"));
  await tmux.waitFor("cherry");
  await tmux.type("\r\r");
  await tmux.waitFor("name?");
  await sleep(150);
  await tmux.type("world\r");
  await tmux.waitFor("green");
  await tmux.press("Down", "Enter");
  assert((await assertEnds(tmux, 0)).includes("second green"));
});

Deno.test("Leftover keys go to a widget that opens at once", async () => {
  await using tmux = await open(scene("atOnce"));
  await tmux.waitFor("cherry");
  await tmux.type("\r\r");
  assert((await assertEnds(tmux, 0)).includes("chose apple red"));
});

for (const name of ["dataAfter", "dataBefore"]) {
  Deno.test(`process.stdin gives its data after a widget [${name}]`, async () => {
    for (const command of [scene(name), asNobody(scene(name))]) {
      await using tmux = await open(command);
      await tmux.waitFor("cherry");
      await tmux.press("Enter");
      await tmux.waitFor("waiting");
      await tmux.type("word\r");
      assert((await assertEnds(tmux, 0)).includes("data word"));
      await assertBlocking(tmux);
    }
  });
}

for (const name of ["rawByDeno", "rawByNode"]) {
  Deno.test(`A terminal that was raw is left so [${name}]`, async () => {
    await using tmux = await open(scene(name, "--allow-run"));
    await tmux.waitFor("cherry");
    await tmux.press("Enter");
    await assertEnds(tmux, 0);
    const read = (file: string) => Deno.readTextFile(`${tmux.folder}/${file}`);
    assert.notEqual(await read("found"), await read("before"));
    assert.equal(await read("left"), await read("found"));
    assert.equal(await read("cooked"), await read("before"));
  });
}

Deno.test("Outputs that cannot be read give the error about permissions", async () => {
  await using tmux = await open(
    `echo x | ${scene("select")} >/dev/tty 2>/dev/tty`,
    { columns: 200, rows: 50 },
  );
  await tmux.waitFor((rows) => /cherry|error/.test(rows.join()));
  await tmux.press("Down");
  const rows = await tmux.waitFor("status 1");
  assert.match(rows.join(), /Cannot read keys.*--allow-read --allow-write/);
  const read = (file: string) => Deno.readTextFile(`${tmux.folder}/${file}`);
  assert.equal(await read("after"), await read("before"));
});

Deno.test("keyboard() in a loop leaks no descriptor", async () => {
  await using tmux = await open(`echo x | ${scene("loop", "--allow-all")}`);
  assert((await assertEnds(tmux, 0)).includes("grew by 0"));
});

Deno.test("process.stdin serves as an input", async () => {
  await using tmux = await open(scene("nodeInput"));
  await tmux.waitFor("cherry");
  await tmux.press("Down", "Enter");
  assert((await assertEnds(tmux, 0)).includes("chose banana"));
  await using piped = await open(`printf 'ch\\r' | ${scene("nodeInput")}`);
  assert((await assertEnds(piped, 0)).includes("chose cherry"));
});

for (const redirection of ["2>/dev/null", "2>/dev/tty", ">/dev/tty"]) {
  Deno.test(`page reads keys with no permission after ${redirection}`, async () => {
    await using tmux = await open(
      `seq 100 | ${example("page")} ${redirection}`,
    );
    await tmux.waitFor("h help");
    await tmux.type("G");
    await tmux.waitFor((rows) => rows[22] === "100");
    await tmux.type("g");
    await tmux.waitFor((rows) => rows[0] === "1");
    await tmux.type("q");
    await assertEnds(tmux, 0);
  });
}

/** A Node program that prints lines, and runs `last` once there is a file named go. */
function producer(lines: number, last = ""): string {
  const program = `for (let i = 1; i <= ${lines}; i++) console.log("n" + i);
    const timer = setInterval(() => {
      if (fs.existsSync("go")) { clearInterval(timer); ${last} }
    }, 10);`;
  const node = requireProgram("node", "nodejs");
  return `${node} -e ${quote(program)}`;
}

/** Lets the producer go on, and waits until it has ended. */
async function endProducer(tmux: Tmux): Promise<void> {
  await Deno.writeTextFile(`${tmux.folder}/go`, "");
  await poll(
    () => Deno.stat(`${tmux.folder}/ended`).catch(() => undefined),
    () => "The producer does not end",
  );
}

const PRODUCERS = {
  "ends": `(${producer(100)}; touch ended)`,
  "closes the pipe, and ends a moment later": `(exec 3>&1 >&-; (exec ${
    producer(100, "fs.closeSync(1); setTimeout(() => {}, 100)")
  } >&3 3>&-) & exec 3>&-; wait; touch ended)`,
};

for (const [name, quit] of [["page", "q"], ["pick", "\r"]] as const) {
  for (const [ending, command] of Object.entries(PRODUCERS)) {
    Deno.test(`${name} is raw again after a Node program ${ending}`, async () => {
      await using tmux = await open(`${command} | ${example(name)}`);
      await tmux.waitFor("n9");
      await sleep(1500);
      const raw = await tmux.stty();
      await endProducer(tmux);
      await poll(async () => await tmux.stty() === raw, () => "It is cooked");
      await tmux.type(quit);
      await assertEnds(tmux, 0);
    });
  }
}

Deno.test("Ctrl+L sets raw mode again, and the Enter that sends it chooses nothing", async () => {
  for (const pipe of ["", "echo x | "]) {
    await using tmux = await open(pipe + scene("select"));
    await tmux.waitFor("cherry");
    const raw = await tmux.stty();
    await run("stty", ["sane", "-F", await tmux.format("#{pane_tty}")]);
    await tmux.press("C-l", "Enter");
    await poll(async () => await tmux.stty() === raw, () => "It is cooked");
    await tmux.press("Down", "Enter");
    assert((await assertEnds(tmux, 0)).includes("chose banana"));
  }
});

const LOGGED = {
  "stdin's terminal": `${scene("select")} >log 2>&1`,
  "stdin's terminal under su": asNobody(`${scene("select")} >&3 2>&3`) +
    " 3>log",
  "/dev/tty if stdin is data": `echo x | ${scene("select", "-A")} >log 2>&1`,
  "/dev/tty if stdin is read-only": `${
    scene("select", "-A")
  } </dev/tty >log 2>&1`,
};

for (const [where, command] of Object.entries(LOGGED)) {
  Deno.test(`select() with both outputs in a file draws on ${where}`, async () => {
    await using tmux = await open(command);
    await tmux.waitFor("cherry");
    await tmux.resize({ columns: 6 });
    await tmux.waitFor("che…");
    await tmux.resize({ columns: 80 });
    await tmux.waitFor("cherry");
    await tmux.press("Down", "Enter");
    assert((await assertEnds(tmux, 0)).includes("✓ Choose · banana"));
    await assertBlocking(tmux);
    const log = await Deno.readTextFile(`${tmux.folder}/log`);
    assert.equal(log, "chose banana\n");
  });

  Deno.test(`select() restores ${where} at Ctrl+C`, async () => {
    await using tmux = await open(command);
    await tmux.waitFor("cherry");
    await tmux.press("C-c");
    await assertEnds(tmux, 130);
  });
}

Deno.test("select() rejects if it may not draw on the terminal", async () => {
  await using tmux = await open(`${scene("select")} </dev/tty >log 2>&1`);
  await assertEnds(tmux, 1);
  assert.match(
    await Deno.readTextFile(`${tmux.folder}/log`),
    /Cannot draw: .* --allow-all/,
  );
});

Deno.test("select() with both outputs in a file leaks no descriptor", async () => {
  for (const stdin of ["", "</dev/tty", "</dev/null"]) {
    const command = `${scene("selectLoop", "--allow-all")} ${stdin} >log 2>&1`;
    await using tmux = await open(command);
    await assertEnds(tmux, 0);
    assert.equal(await Deno.readTextFile(`${tmux.folder}/log`), "grew by 0\n");
  }
});
