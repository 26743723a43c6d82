// Code that users write, which must type-check and infer these types. It is never run.

import {
  Bind,
  type EntryStream,
  Menu,
  type MessageOptions,
  multiSelect,
  page,
  select,
  type SelectOptions,
  type sendMessage,
  type SendOptions,
  type SmtpClient,
  type Texts,
  type Theme,
} from "../mod.ts";
import { kvStore } from "../smtp/idempotency.ts";
import type { ReceivedMessage } from "../smtp/testing.ts";

type Same<A, B> = [A, B] extends [B, A] ? true : never;
declare function exactly<Wanted>(): <Got>(
  value: Promise<Got>,
) => Same<Got, Wanted | undefined>;

const held = [{ label: "a", value: 1 }, { separator: true }];
const shared: SelectOptions = { ascii: true };

export const inferred: true[] = [
  exactly<"a" | "b">()(select(["a", "b"], shared)),
  exactly<number>()(select({ a: 1, b: 2 }, { initial: 2 })),
  exactly<Date>()(select(new Map([["now", new Date()]]))),
  exactly<number>()(select([["a", 1], ["b", 2]], { initial: 2 })),
  exactly<number[]>()(multiSelect(held, shared)),
  exactly<number | "Quit">()(
    select([{ label: "a", value: 1 }, { separator: true }, "Quit"]),
  ),
  exactly<number | null>()(select<number | null>([["none", null]])),
  exactly<number>()(new Menu({ a: 1 }).interact()),
];

declare const lines: ReadableStream<string>;
declare function users(): AsyncGenerator<{ label: string; value: Date }>;
declare function lookUp(query: string): Promise<Map<string, bigint>>;
declare function is<Wanted>(): <Got>(
  value: Got,
  ...same: Same<Got, Wanted> extends never ? [never] : []
) => string;
const atHand: EntryStream<string> = {
  [Symbol.asyncIterator]: () => ({ next: () => ({ value: "y" }) }),
};

export const inferredForEachForm: true[] = [
  exactly<string>()(select(lines, shared)),
  exactly<string>()(select(atHand)),
  exactly<Date[]>()(multiSelect(users(), { required: true })),
  exactly<number>()(select(async function* () {
    yield ["a", 1 as number] as const;
  }())),
  exactly<bigint>()(select(lookUp, { initial: 1n })),
  exactly<string>()(select((query) => [query.trim()])),
  exactly<number>()(select((query) => ({ [query]: 1 }))),
  exactly<number[]>()(multiSelect(async (query, { signal }) => {
    const { status } = await fetch(query, { signal });
    return [{ label: query, value: status }, { separator: true }];
  })),
  exactly<number>()(select((query) => [[query, query.length]], {
    preview: (value) => is<number>()(value),
  })),
  exactly<number | null>()(select<number | null>(() => [["none", null]])),
  exactly<Date>()(select(users(), { preview: (value) => is<Date>()(value) })),
  exactly<string[][]>()(multiSelect({ a: ["x"] }, {
    preview: (value) => Promise.resolve(is<string[]>()(value)),
    keys: {
      tab(_, list) {
        is<string[] | undefined>()(list.value);
        is<string[][]>()(list.marked);
      },
    },
  })),
  exactly<string[]>()(select({ a: ["x"] }, {
    preview: (value) => is<string[]>()(value),
  })),
];

// Options that were typed by their answer alone still fit.
declare const byAnswer: [SelectOptions<number>, SelectOptions<number[]>];
export const typedOptions: true[] = [
  exactly<number>()(select({ a: 1 }, byAnswer[0])),
  exactly<number[]>()(multiSelect({ a: 1 }, byAnswer[1])),
];

// @ts-expect-error A preview must take the entries' values.
select(users(), { preview: (value: string) => value });

export function refersToItself(): unknown {
  const bind = new Bind({ q: () => bind.unlisten() });
  const menu = new Menu(["a"], { keys: { q: () => menu.done() } });
  return [bind, menu];
}

export const options: SendOptions = {
  caCerts: "",
  username: Deno.env.get("USER"),
};

export const saved = (message: ReceivedMessage): Blob =>
  new Blob([message.raw, message.attachments[0]!.content]);

declare const row: { email: string; copy: string | null; html: string | null };
export const fromRow: Parameters<typeof sendMessage> = [{
  to: [row.email, row.copy],
  cc: row.copy,
  html: row.html,
  date: "2026-01-31T12:00:00Z",
  headers: { "X-Id": 7, "X-Copy": row.copy },
  attachments: [null, { content: "QQ==", encoding: "base64", cid: row.copy }],
}, { ports: Deno.env.get("PORT"), password: row.copy }];

export const paged: Promise<void> = page(["text", { path: "a" }, Deno.stdin], {
  start: { search: "x" },
  header: 1,
  keys: { o: (_, pager) => pager.goTo(pager.index > 0 ? "end" : pager.line) },
});
// @ts-expect-error A place is a number, "end" or a search.
export const misplaced = () => page("text", { start: "middle" });

declare const client: SmtpClient;
declare const overrides: MessageOptions;
declare const kv: Deno.Kv;
const letters = [{ to: "kim@example.com", subject: "Hi" }];

export const keyed = [
  { idempotencyStore: kvStore(kv), idempotencyKey: "a" } satisfies SendOptions,
  client.sendAll(letters, overrides),
  client.sendAll(letters, { idempotencyKey: ({ to }) => to.toLowerCase() }),
  client.send(letters[0]!, { idempotencyKey: "a" }),
];

const look = {
  theme: { accent: (text) => text.trim(), pointer: ">" } satisfies Theme,
  texts: {
    more: (counts) => counts.trim(),
    marked: "*",
    helpRowUp: "",
  } satisfies Texts,
};

export const madeOwn: true[] = [
  exactly<number>()(
    select({ a: 1 }, {
      ...look,
      fallback: 2,
      validate: (n) => is<number>()(n),
      message: null,
    }),
  ),
  exactly<string[]>()(multiSelect(lines, {
    validate: async (all, { signal }) =>
      (await fetch(all.join(), { signal })).ok || "No",
    preview: (_, { query, marked }) => `${query} ${marked?.length}`,
  })),
  exactly<string>()(
    new Menu<string>(["a"], { ...look, height: null }).interact(),
  ),
];
export const height: number = new Menu(["a"]).cget("height");
export const checked = () =>
  select(["a"], { validate: (url) => fetch(url).then(() => true) });
// @ts-expect-error A fallback is one of the values.
export const unlike = () => select({ a: 1 }, { fallback: "a" });
// @ts-expect-error There is no such text.
export const misspelt = () => page("", { texts: { noMach: "" } });
