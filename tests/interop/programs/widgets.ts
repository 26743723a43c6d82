/** Runs the scene named by its argument on the real terminal. Needs no permission. */

import {
  Bind,
  keyboard,
  keyName,
  Menu,
  multiSelect,
  Pager,
  select,
} from "../../../term/mod.ts";

const numbered = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, i) => prefix + i);
const TEXT = numbered(100, "text ").join("\n");

async function menu(): Promise<void> {
  const controller = new AbortController();
  const fail = () => {
    throw new Error("on purpose");
  };
  const widget = new Menu(["apple", "banana", "cherry", `pid ${Deno.pid}`], {
    framed: true,
    keys: {
      a: () => void setTimeout(() => controller.abort()),
      d: (_, self) => void setTimeout(() => self.done()),
      r: () => void Promise.reject(new Error("on purpose")),
      s: () => new Promise(() => {}),
      t: fail,
      u: () => void setTimeout(fail),
      v: () => new Pager(TEXT, { height: 8, column: 3 }).interact(),
      x: () => Deno.exit(7),
    },
  });
  console.log(`chose ${await widget.interact(controller).catch(unlessAbort)}`);
}

function unlessAbort(error: Error): string {
  if (error.name !== "AbortError") throw error;
  return "to abort";
}

const SCENES: Record<string, () => Promise<unknown>> = {
  menu,
  pager: () => new Pager(TEXT, { height: 5, line: 1, column: 2 }).interact(),
  async inline() {
    const entries = numbered(40, "a label of some length, number ");
    const options = { line: "cursor", height: 5, framed: true } as const;
    console.log(`chose ${await new Menu(entries, options).interact()}`);
  },
  async select() {
    const entries = numbered(40, "a label of some length, number ");
    console.log(
      `chose ${await select(entries, {
        message: `pid ${Deno.pid}`,
        mouse: true,
      })}`,
    );
  },
  async multi() {
    const text = await new Response(Deno.stdin.readable).text();
    console.log(`chose ${await multiSelect(text.trim().split(" "))}`);
  },
  twice: () => menu().then(menu),
  async prompt() {
    await menu();
    console.log(`hello ${prompt("name?")}`);
  },
  async child() {
    await menu();
    const args = ["-c", 'read -r word; echo "hello $word"'];
    await new Deno.Command("sh", { args }).spawn().status;
  },
  async piped() {
    const text = await new Response(Deno.stdin.readable).text();
    const input = await keyboard();
    for (const line of [0, 6]) {
      const widget = new Menu(text.trim().split(" "), { input, line });
      console.error(`chose ${await widget.interact()}`);
    }
  },
  async handler() {
    Deno.addSignalListener("SIGINT", () => {});
    await menu();
  },
  async main() {
    menu();
    await new Promise((resolve) => setTimeout(resolve));
    throw new Error("on purpose");
  },
  async bind() {
    const bind = new Bind({}, { timeout: 50 });
    bind.key("q", () => bind.unlisten());
    bind.key("ctrl+c", () => console.log("mapped"));
    bind.default((key) => console.log(keyName(key) ?? JSON.stringify(key)));
    const listening = bind.listen();
    console.log("listening");
    await listening;
  },
  async wide() {
    const labels = ["日本語", "e\u0301", "👩‍👧", "👍🏽", "❤️", "🇳🇴", "a\tb"];
    await new Menu([...labels, "\x1b[2J\x1b]2;title\x07\x1b[31mred"], {
      framed: true,
    }).interact();
  },
};

await SCENES[Deno.args[0]!]!();
