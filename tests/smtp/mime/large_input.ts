// @ts-nocheck Tests need no type annotations.

// Renders inputs made of millions of small things, and prints each one's size or error.
// It is run with a small heap, which memory for each of those things would burst.

import { renderMessage } from "../../../smtp/mod.ts";

const COUNT = 2_000_000;
const file = (attachment) => ({ attachments: [attachment] });

async function* chunks() {
  yield "Subject: a\n\n";
  for (let i = 0; i < COUNT / 8; i++) yield Uint8Array.of(0x0a);
}

const MESSAGES = {
  percent: () => file({ path: `data:,${"%41".repeat(COUNT)}` }),
  hex: () => file({ content: "41 ".repeat(COUNT), encoding: "hex" }),
  base64url: () => file({ content: "-_".repeat(COUNT), encoding: "base64url" }),
  chunks: () => file({ content: chunks(), filename: "a.eml" }),
  lines: () => ({ text: "a\n".repeat(COUNT) }),
  cid: () => ({
    html: `cid:${"%41".repeat(COUNT)}`,
    ...file({ content: "", cid: "a" }),
  }),
  date: () => ({ date: "a ".repeat(COUNT) }),
  references: () => ({ references: "\n<".repeat(COUNT) }),
};

const outcomes = {};
for (const [name, message] of Object.entries(MESSAGES)) {
  outcomes[name] = await renderMessage(message()).then(
    ({ length }) => `${(length / 1e6).toFixed(1)} MB`,
    (error) => error.name,
  );
}
console.log(JSON.stringify(outcomes));
