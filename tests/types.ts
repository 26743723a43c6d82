// Code that users write, which must type-check and infer these types. It is never run.

import {
  Bind,
  Menu,
  multiSelect,
  select,
  type SelectOptions,
  type SendOptions,
} from "../mod.ts";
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
