// The messages that the demo sends, from made-up services.

import type { PlainMessage } from "../../smtp/mod.ts";

const to = "You <you@example.com>";

const modules = ["address", "bind", "dkim", "menu", "pager", "pool", "sasl"];
const buildLog = modules.flatMap((name) =>
  ["fetch", "check", "build", "test", "pack"].map((step) =>
    `${step.padEnd(6)} ${`${name} `.padEnd(24, ".")} ok`
  )
).join("\n");

export const DEMO_MAIL: readonly PlainMessage[] = [{
  from: "Telex <hello@example.com>",
  to,
  subject: "Welcome to Telex",
  text: `This message has just crossed a real SMTP session on loopback,
with STARTTLS and a login. Nothing left this machine.

The list was a Menu, and this is a Pager. Sending it took one call:

    await sendMessage({ from, to, subject, text }, options);

The whole demo is examples/demo.ts.`,
}, {
  from: "Billing <billing@example.com>",
  to,
  cc: "Accounts <accounts@example.com>",
  subject: "Rechnung Nº 42 für März",
  text: "Anbei die Rechnung über 128,00 €.\n\nViele Grüße",
  html: "<p>Anbei die Rechnung über <b>128,00 €</b>.</p><p>Viele Grüße</p>",
  attachments: [{
    filename: "Rechnung März.csv",
    content: "Posten,Preis\nPorto,128\n",
  }],
}, {
  from: "配送センター <delivery@example.com>",
  to,
  subject: "ご注文の品を発送しました",
  text: "ご注文の品は明日お届けの予定です。\n\nご利用ありがとうございます。",
}, {
  from: "Build server <ci@example.com>",
  to,
  subject: "Nightly build passed",
  text: `Scroll with the arrows, Page Up and Page Down.\n\n${buildLog}`,
  attachments: [{ filename: "build.log", content: buildLog }],
}];
