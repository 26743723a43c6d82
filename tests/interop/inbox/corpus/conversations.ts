// What people write to each other: replies, forwards and mail to many.

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { toText } from "./body.ts";

const EIGHT_BIT_MAIL = [
  "From: Anke Brandt <anke@example.net>",
  "To: Priya Nair <priya@example.com>",
  "Subject: Leihgabe",
  "Date: Mon, 02 Mar 2026 09:15:00 +0100",
  "Message-ID: <leihgabe.1@example.net>",
  "MIME-Version: 1.0",
  "Content-Type: text/plain; charset=utf-8",
  "Content-Transfer-Encoding: 8bit",
  "",
  "Liebe Frau Nair,",
  "",
  "die Seekarten können wir Ihnen für den Sommer überlassen.",
  "",
  "Schöne Grüße aus Lübeck",
  "",
].join("\r\n");

export const CONVERSATIONS: Record<string, PlainMessage> = {
  "reply": {
    from: { name: "J. R. Hartley", address: "hartley@example.com" },
    to: { name: "Joe's Books", address: "desk@example.org" },
    cc: { name: "Maeve O'Connor (Editor)", address: "maeve@example.net" },
    subject: "Re: Signed copies",
    inReplyTo: "<copies.3@example.org>",
    references: [
      "<copies.1@example.org>",
      "<copies.2@example.com>",
      "<copies.3@example.org>",
    ],
    text: toText([
      "Friday suits me. I shall bring my own pen.",
      "> Could you come by this week to sign the last dozen?\n> We are open until six.",
      "-- \nJ. R. Hartley",
    ]),
  },
  "forward-8bit": {
    from: "Priya Nair <priya@example.com>",
    to: "Kim Osei <kim@example.org>",
    subject: "Fwd: Leihgabe",
    text: "Good news: we can borrow the sea charts. Anke's note is attached.\n",
    attachments: [{ filename: "Leihgabe.eml", content: EIGHT_BIT_MAIL }],
  },
  "minutes-to-many": {
    from: {
      name:
        "The Secretary of the Millbrook and District Allotment Holders' Association (North Site)",
      address: "secretary@example.com",
    },
    sender: { name: "St. Anne's Parish Office", address: "office@example.com" },
    to: [
      { name: "Martin D'Souza", address: "martin@example.org" },
      { name: "Whitlock, Dana", address: "dana@example.net" },
      { name: 'Robert "Bob" Tiller', address: "tiller@example.org" },
      { name: "Zoë Lindqvist", address: "zoe@example.net" },
      { name: "A. N. Okafor Jr.", address: "okafor@example.org" },
      { name: "Kim Osei [Treasurer]", address: "kim@example.org" },
      "greenhouse@example.net",
    ],
    cc: [
      `"Wardens' Committee": Hal Price <hal@example.org>, uma@example.net;`,
      { name: "Siobhan O'Neill", address: "s.o'neill@example.org" },
    ],
    subject: "Minutes of the spring meeting",
    text: toText([
      "Hello all,",
      "We agreed to keep the rent as it is, to mend the fence by the railway before May, and to ask the council for a second compost bay.",
      "Please tell me by Friday if I have left anything out.",
    ]),
  },
  "note-short": {
    from: "Zoë Lindqvist <zoe@example.com>",
    to: "Kim Osei <kim@example.org>",
    subject: "Keys",
    text: "They are under the blue pot.",
  },
};
