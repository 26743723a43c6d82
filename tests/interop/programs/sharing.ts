/** Runs the scene named by its argument, in which widgets share the terminal. */

import {
  Bind,
  keyboard,
  Menu,
  page,
  Pager,
  select,
  suspend,
} from "../../../term/mod.ts";

const FRUIT = ["apple", "banana", "cherry"];

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
const shell = (line: string) =>
  new Deno.Command("sh", { args: ["-c", line], stdin: "inherit" });
const spawn = (line: string) =>
  shell(line).spawn().status.then(({ signal }) => signal);
const nodeStdin = async () => (await import("node:process")).default.stdin;

/** Reads a line without echo, by `setRaw` and `readSync` as std's prompts do. */
function askSecret(): string {
  Deno.stdin.setRaw(true);
  console.log("secret?");
  const byte = new Uint8Array(1);
  let secret = "";
  while (Deno.stdin.readSync(byte) && byte[0] !== 0x0d) {
    secret += String.fromCharCode(byte[0]!);
  }
  Deno.stdin.setRaw(false);
  return secret;
}

/** An inline menu whose key `e` runs `work`. It prints what both gave. */
async function menuWith(work: (abort: () => void) => unknown): Promise<void> {
  const controller = new AbortController();
  let running: unknown;
  const menu = new Menu([...FRUIT, `pid ${Deno.pid}`], {
    line: "cursor",
    framed: true,
    mouse: true,
    keys: { e: () => running = work(() => controller.abort()) },
  });
  const chosen = await menu.interact(controller).catch(() => "to abort");
  console.log(`chose ${chosen}, got ${await running}`);
}

/** Prints how many more descriptors are open after the last rounds of `work` than after earlier ones. */
async function countDescriptors(work: () => Promise<unknown>): Promise<void> {
  const counts: number[] = [];
  for (let round = 0; round < 10; round++) {
    await work();
    await sleep(5);
    counts.push([...Deno.readDirSync("/proc/self/fd")].length);
  }
  // The first rounds open stdin for good, and a stream may close a little late.
  const least = (start: number) => Math.min(...counts.slice(start, start + 3));
  console.log(`grew by ${least(7) - least(3)}`);
}

const ASK = 'echo "word?"; read -r word; echo "read $word"';

const SCENES: Record<string, () => Promise<unknown>> = {
  editor: () =>
    menuWith(() => suspend(() => spawn("vim.tiny -u NONE -N note.txt"))),
  secret: () => menuWith(() => suspend(askSecret)),
  permission: () => menuWith(() => suspend(() => Deno.env.get("WORD"))),
  throwing: () =>
    menuWith(() =>
      suspend(() => spawn(ASK).then(() => Promise.reject("thrown")))
        .catch((error) => error)
    ),
  child: () => menuWith(() => suspend(() => spawn(ASK))),
  blockingChild: () =>
    menuWith(() =>
      suspend(() => shell("echo word? >/dev/tty; exec cat").outputSync().signal)
    ),
  overlapping: () =>
    menuWith(() =>
      Promise.all([
        suspend(() => suspend(() => sleep(10))),
        suspend(() => sleep(50).then(() => spawn(ASK))),
      ])
    ),
  inner: () =>
    menuWith(() =>
      suspend(async () => {
        const inner = await select(["red", "green"]);
        await spawn(ASK);
        return inner;
      })
    ),
  aborted: () =>
    menuWith((abort) =>
      suspend(async () => {
        setTimeout(abort);
        await spawn(ASK);
      })
    ),
  abortedUnderInner: () =>
    menuWith((abort) =>
      suspend(() => {
        const inner = new Menu(["red", "green"], {
          line: "cursor",
          mouse: true,
        });
        setTimeout(() => (abort(), setTimeout(console.log, 0, "aborted")));
        return inner.interact();
      })
    ),
  async pager() {
    const text = Array.from({ length: 50 }, (_, i) => `text ${i}`).join("\n");
    const keys = { e: () => suspend(() => spawn(ASK)) };
    await new Pager(text, { line: 0, height: 5, keys }).interact();
  },
  async bind() {
    const bind = new Bind({ q: () => bind.unlisten() });
    const listening = bind.listen();
    await sleep(200);
    await suspend(() => spawn(ASK));
    console.log("listening");
    await listening;
  },
  async leftover() {
    console.log(`first ${await select(FRUIT)}`);
    console.log(`hello ${prompt("name?")}`);
    console.log(`second ${await select(["red", "green"])}`);
  },
  async atOnce() {
    console.log(`chose ${await select(FRUIT)} ${await select(["red"])}`);
  },
  async dataAfter() {
    await select(FRUIT);
    const stdin = await nodeStdin();
    stdin.on("data", (line) => (console.log(`data ${line}`), stdin.pause()));
    // A timer that fires shows that the read does not block.
    await sleep(100);
    console.log("waiting");
  },
  async dataBefore() {
    const stdin = await nodeStdin();
    let text = "";
    stdin.on("data", (chunk) => {
      text += chunk;
      if (text.includes("word")) console.log("data word"), stdin.pause();
    });
    await select(FRUIT);
    console.log("waiting");
  },
  async rawByDeno() {
    Deno.stdin.setRaw(true, { cbreak: true });
    await spawn("stty -g >found");
    await select(FRUIT);
    await spawn("stty -g >left");
    Deno.stdin.setRaw(false);
    await spawn("stty -g >cooked");
  },
  async rawByNode() {
    (await nodeStdin()).setRawMode(true);
    await spawn("stty -g >found");
    await select(FRUIT);
    await spawn("stty -g >left");
    (await nodeStdin()).setRawMode(false);
    await spawn("stty -g >cooked");
  },
  async select() {
    console.log(`chose ${await select(FRUIT)}`);
  },
  async nodeInput() {
    console.log(`chose ${await select(FRUIT, { input: await nodeStdin() })}`);
  },
  loop: () =>
    countDescriptors(async () => {
      const [input, bind] = [await keyboard(), new Bind()];
      setTimeout(() => bind.unlisten(input), 5);
      await bind.listen(input);
    }),
  selectLoop: () =>
    countDescriptors(() =>
      select(FRUIT, { signal: AbortSignal.timeout(50) }).catch((error) => {
        if (error.name !== "TimeoutError") throw error;
      })
    ),
  async flood() {
    await select(FRUIT);
    console.log(`${"x".repeat(79)}\n`.repeat(5000) + "printed");
  },
  async page() {
    const row = (i: number) => `line ${i} `.padEnd(390, "abcdefghij"[i % 10]);
    await page(Array.from({ length: 2000 }, (_, i) => row(i)).join("\n"));
    console.log(`${"x".repeat(79)}\n`.repeat(2000) + "printed");
  },
  async denoHandler() {
    Deno.addSignalListener(
      "SIGTERM",
      () => Deno.writeTextFileSync("handled", ""),
    );
    await menuWith(() => {});
  },
  async nodeHandler() {
    let calls = 0;
    (await import("node:process")).default.on("SIGTERM", () => {
      calls++;
      Deno.writeTextFileSync("handled", "");
    });
    await menuWith(() => calls);
  },
};

await SCENES[Deno.args[0]!]!();
