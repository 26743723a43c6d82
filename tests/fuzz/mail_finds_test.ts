// @ts-nocheck Tests need no type annotations.

// Inputs that once made a mail target fail, each with its right outcome.

import assert from "node:assert/strict";
import { renderMessage } from "../../smtp/mod.ts";
import { ReplyParser } from "../../smtp/protocol/reply.ts";
import { startScram } from "../../smtp/sasl/scram.ts";
import { looseAddress } from "../../smtp/server/envelope.ts";
import { utf8 } from "./mail/outcome.ts";

const from = "jo@example.com";

Deno.test("a raw Bcc that is folded before its colon stays hidden", async () => {
  const raw = `From: ${from}\r\nBcc\r\n : hidden@example.com\r\n\r\nHi\r\n`;
  const text = new TextDecoder().decode(await renderMessage({ raw }));
  assert.doesNotMatch(text, /hidden/);
});

Deno.test("a reply with byte-order marks is the same however it is cut", () => {
  const bytes = utf8("\ufeff220 a\ufeffb\r\n");
  for (let at = 1; at < bytes.length; at++) {
    const parser = new ReplyParser();
    parser.push(bytes.subarray(0, at));
    parser.push(bytes.subarray(at));
    assert.deepEqual(parser.next(), { code: 220, lines: ["ab"] });
  }
});

Deno.test("a SCRAM salt that is not base64 is a malformed challenge", async () => {
  const login = { username: "jo", password: "pw", host: "a.test", port: 25 };
  for (const salt of ["AAAAA", "=AAA", "AA_A", "AA="]) {
    const exchange = startScram(login, { hash: "SHA-1", clientNonce: "a" });
    await assert.rejects(
      async () => await exchange.respond(utf8(`r=ab,s=${salt},i=1`)),
      /The challenge is malformed/,
    );
  }
});

Deno.test("the test server reads an unclosed path that is full of quotes", () => {
  const path = `<${'"'.repeat(200)}`;
  assert.equal(looseAddress(`TO:${path}`), path);
  assert.equal(looseAddress('TO: <"a>b"@c.test>'), '"a>b"@c.test');
  assert.equal(looseAddress('TO: <a"b@c.test>'), 'a"b@c.test');
});

Deno.test("an error spells out the controls in a stray name", async () => {
  await assert.rejects(
    renderMessage({ from, to: "\x1bRoe, Jane <jane@example.com>" }),
    /: \\u001bRoe is no mailbox/,
  );
});
