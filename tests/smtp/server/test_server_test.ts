// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, createHmac, pbkdf2Sync } from "node:crypto";
import {
  type ReceivedMessage,
  TestServer,
  type TestServerOptions,
} from "../../../smtp/testing.ts";
import { base64, crlf, ENVELOPE, Peer, textOf, utf8 } from "../raw_client.ts";
import { slow } from "../../slow.ts";

const ACCOUNT = { username: "ada", password: "sésame €" };

async function receive(raw: string | Uint8Array): Promise<ReceivedMessage> {
  await using server = await TestServer.start({ tls: false });
  using peer = await Peer.greet(server);
  const bytes = typeof raw === "string" ? utf8(raw) : raw;
  await peer.envelope();
  await peer.write(crlf(`BDAT ${bytes.length} LAST`));
  await peer.write(bytes);
  assert.deepEqual(await peer.codes(1), [250]);
  return server.messages[0]!;
}

for (const tls of ["starttls", "implicit", false] as const) {
  Deno.test(`TestServer keeps a message with tls: ${tls}`, async () => {
    const seen: ReceivedMessage[] = [];
    const onMessage = (message: ReceivedMessage) => seen.push(message);
    await using server = await TestServer.start({ tls, onMessage });
    using peer = await Peer.greet(server);
    assert.equal(peer.reply.includes("REQUIRETLS"), tls !== false);
    assert.equal(await peer.data(crlf("..", "...a", "b.", "")), 250);
    await peer.expect("QUIT", 221);
    assert.deepEqual(await peer.codes(1), []);
    assert.deepEqual(server.messages.map((message) => ({ ...message })), [{
      originator: "a@a.test",
      recipients: ["b@b.test"],
      raw: utf8(crlf(".", "..a", "b.", "")),
      secure: tls !== false,
      mechanism: undefined,
    }]);
    assert.deepEqual(seen, server.messages);
  });
}

Deno.test("TestServer forgets all that came before STARTTLS", async () => {
  await using server = await TestServer.start();
  using peer = await Peer.connect(server);
  await peer.expect("EHLO me", 250);
  await peer.envelope();
  await peer.expect("STARTTLS\r\nQUIT", 220);
  await peer.secure(server.options.caCerts, "localhost");
  await peer.expect("DATA", 503);
  await peer.expect(ENVELOPE[0]!, 503);
  await peer.expect("EHLO me", 250);
  await peer.expect("STARTTLS", 502);
});

Deno.test("TestServer finds the end of the data however it is cut", async () => {
  await using server = await TestServer.start({ tls: false });
  using peer = await Peer.greet(server);
  const stuffed = crlf("..", "", "..a", ".");
  for (let cut = 1; cut < stuffed.length; cut++) {
    await peer.write(crlf(...ENVELOPE, "DATA") + stuffed.slice(0, cut));
    assert.deepEqual(await peer.codes(3), [250, 250, 354]);
    await peer.write(stuffed.slice(cut));
    assert.deepEqual(await peer.codes(1), [250]);
    assert.equal(textOf(server.messages.pop()?.raw), crlf(".", "", ".a"));
  }
  assert.equal(await peer.data(""), 250);
  assert.equal(server.messages[0]?.raw.length, 0);
});

Deno.test("TestServer refuses content that is not lines of text", async () => {
  await using server = await TestServer.start({ tls: false, extensions: [] });
  using peer = await Peer.greet(server);
  for (const line of ["a\nb", "a\n.\nb", "a\rb", "é", "x".repeat(999)]) {
    assert.equal(await peer.data(crlf(line)), 550);
  }
  assert.deepEqual(server.messages, []);
  assert.equal(await peer.data(crlf("x".repeat(998))), 250);
});

Deno.test("TestServer joins chunks and skips refused ones", async () => {
  await using server = await TestServer.start();
  using peer = await Peer.greet(server);
  await peer.expect("BDAT 6 LAST\r\nQUIT", 503);
  await peer.envelope();
  await peer.expect("BDAT 6\r\nlost", 250);
  await peer.expect("DATA", 503);
  await peer.expect(ENVELOPE[1]!, 503);
  await peer.expect("RSET", 250);
  await peer.envelope();
  await peer.write("BDAT 2\r\n.\rBDAT 4\r\n\nb\r\nBDAT 0 LAST\r\n");
  assert.deepEqual(await peer.codes(3), [250, 250, 250]);
  assert.deepEqual(server.messages.map(({ raw }) => textOf(raw)), [
    crlf(".", "b"),
  ]);
});

slow.test("TestServer takes 10,000 pipelined messages, and a large one", async () => {
  await using server = await TestServer.start();
  using peer = await Peer.greet(server);
  const small = crlf(...ENVELOPE, "BDAT 4 LAST", "hi");
  const [, codes] = await Promise.all([
    peer.write(small.repeat(10_000)),
    peer.codes(30_000),
  ]);
  assert.deepEqual(new Set(codes), new Set([250]));
  assert.equal(server.messages.length, 10_000);
  assert.equal(await peer.data(crlf("x".repeat(98)).repeat(200_000)), 250);
  assert.equal(server.messages.at(-1)?.raw.length, 20_000_000);
});

Deno.test("TestServer holds commands to their order and grammar", async () => {
  await using server = await TestServer.start({ tls: false });
  using peer = await Peer.connect(server);
  const dialogue: [string, number][] = [
    ["MAIL FROM:<>", 503],
    ["EHLO", 501],
    ["ehlo me", 250],
    ["WHAT", 500],
    ["QUED", 502],
    ["NO\rOP", 500],
    ["RCPT TO:<b@b.test>", 503],
    ["MAIL FROM:a@a.test", 501],
    ["MAIL FROM:<a..b@a.test>", 501],
    ["MAIL FROM:<jö@a.test>", 553],
    ["MAIL FROM:<> RET=SOME", 501],
    ["MAIL FROM:<> COLOUR=RED", 555],
    ["MAIL FROM:<> REQUIRETLS", 555],
    ["MAIL FROM:<> SMTPUTF8 BODY=8BITMIME RET=HDRS ENVID=a+2Bb SIZE=9", 250],
    ["MAIL FROM:<>", 503],
    ["DATA", 554],
    ["RCPT TO:<>", 501],
    ["RCPT TO:<b@b.test> NOTIFY=NEVER,DELAY", 501],
    ["RCPT TO:<jö@bücher.test> NOTIFY=SUCCESS,DELAY ORCPT=rfc822;b@b", 250],
    ['RCPT TO:<"a> b"@[127.0.0.1]>', 250],
    ["BDAT 0 LAST", 250],
  ];
  for (const [line, code] of dialogue) await peer.expect(line, code);
  assert.equal(server.messages[0]?.originator, "");
  assert.deepEqual(server.messages[0]?.recipients, [
    "jö@bücher.test",
    '"a> b"@[127.0.0.1]',
  ]);
});

Deno.test("TestServer refuses what it does not offer", async () => {
  const extensions = ["XQUE"];
  await using server = await TestServer.start({ tls: false, extensions });
  using peer = await Peer.greet(server);
  assert.equal(peer.reply, "250-localhost\n250 XQUE");
  await peer.expect("QUED", 250);
  assert.equal(peer.reply, "250 OK");
  await peer.expect("STARTTLS", 502);
  await peer.expect("AUTH PLAIN", 502);
  await peer.expect("MAIL FROM:<> SMTPUTF8", 555);
  await peer.envelope();
  await peer.expect("RCPT TO:<b@b.test> NOTIFY=NEVER", 555);
  await peer.expect("BDAT 4 LAST\r\nhi", 502);
  await peer.write(crlf("NOOP", "NOOP"));
  assert.deepEqual(await peer.codes(2), [421]);
});

Deno.test("TestServer enforces SIZE to the byte", async () => {
  await using server = await TestServer.start({ extensions: ["SIZE 5"] });
  using peer = await Peer.greet(server);
  await peer.expect("MAIL FROM:<> SIZE=6", 552);
  assert.equal(await peer.data(crlf("abcd")), 552);
  assert.equal(await peer.data(crlf("..bc")), 250);
  assert.deepEqual(server.messages.map(({ raw }) => raw), [utf8(".bc\r\n")]);
});

Deno.test("TestServer asks refuse() about each recipient", async () => {
  const verdicts: Record<string, boolean | string> = {
    "no@b.test": true,
    "later@b.test": "450 4.2.0 Try later",
    "moved@b.test": "251 Will forward",
    "bye@b.test": "421 Going down",
  };
  await using server = await TestServer.start({ refuse: (to) => verdicts[to] });
  using peer = await Peer.greet(server);
  await peer.envelope();
  await peer.expect("RCPT TO:<no@b.test>", 550);
  assert.match(peer.reply, /^550 5\.1\.1 /);
  await peer.expect("RCPT TO:<later@b.test>", 450);
  await peer.expect("RCPT TO:<moved@b.test>", 251);
  await peer.expect("BDAT 0 LAST", 250);
  assert.deepEqual(server.messages[0]?.recipients, [
    "b@b.test",
    "moved@b.test",
  ]);
  await peer.envelope();
  await peer.write(crlf("RCPT TO:<bye@b.test>", "NOOP"));
  assert.deepEqual(await peer.codes(2), [421]);
});

Deno.test("TestServer outlives clients that misbehave", async () => {
  await using server = await TestServer.start();
  const lastWords = [
    "MAIL FR",
    crlf(...ENVELOPE, "DATA", "unfinished"),
    crlf(...ENVELOPE, "BDAT 99 LAST", "unfinished"),
    crlf(...ENVELOPE, "BDAT 4", "hi"),
  ];
  for (const words of lastWords) {
    using peer = await Peer.greet(server);
    await peer.write(words);
  }
  for (const line of ["x".repeat(100_000), "BDAT many"]) {
    using peer = await Peer.greet(server);
    await peer.write(crlf(line));
    assert.deepEqual(await peer.codes(2), [421]);
  }
  using confused = await Peer.connect(server);
  await confused.expect("EHLO me", 250);
  await confused.expect("STARTTLS", 220);
  await confused.write(crlf("EHLO in plain text"));
  assert.deepEqual(await confused.codes(1), []);

  using peer = await Peer.greet(server);
  assert.equal(await peer.data(crlf("whole")), 250);
  assert.deepEqual(server.messages.map(({ raw }) => raw), [utf8("whole\r\n")]);
});

Deno.test("TestServer.close() ends open sessions, and can be repeated", async () => {
  await using server = await TestServer.start();
  using plain = await Peer.connect(server);
  using secure = await Peer.greet(server);
  using upgrading = await Peer.connect(server);
  await upgrading.expect("EHLO me", 250);
  await upgrading.expect("STARTTLS", 220);
  await Promise.all([server.close(), server.close()]);
  for (const peer of [plain, secure, upgrading]) {
    assert.deepEqual(await peer.codes(1), []);
  }
});

for (const tls of ["implicit", false] as const) {
  slow.test(`TestServer.close() does not wait for a deaf client with tls: ${tls}`, async () => {
    const asked = Promise.withResolvers<void>();
    await using server = await TestServer.start({
      tls,
      refuse() {
        asked.resolve();
        return `550 ${"x".repeat(32_000_000)}`;
      },
    });
    const pause = () => new Promise((resolve) => setTimeout(resolve, 300));
    {
      using peer = await Peer.greet(server);
      await peer.write(crlf(...ENVELOPE));
      await asked.promise;
      assert.deepEqual(await peer.codes(1), [250]);
      // Time for every buffer on the way to fill, so that the writes are stuck.
      await pause();
      await server.close();
    }
    // On an older Deno, a stuck write ends only once the client has gone.
    await pause();
    assert.deepEqual(server.messages, []);
  });
}

Deno.test("TestServer.close() rejects with a callback's error", async () => {
  const error = new Error("Not the mail I expected");
  const onMessage = () => Promise.reject(error);
  const server = await TestServer.start({ onMessage });
  using peer = await Peer.greet(server);
  assert.equal(await peer.data(""), 250);
  await assert.rejects(server.close(), error);
});

Deno.test("TestServer requires a login, and offers it only under TLS", async () => {
  await using server = await TestServer.start({
    ...ACCOUNT,
    mechanisms: ["plain", "LOGIN"],
  });
  using plain = await Peer.connect(server);
  await plain.expect("EHLO me", 250);
  assert.doesNotMatch(plain.reply, /AUTH/);
  await plain.expect("AUTH PLAIN", 502);

  using peer = await Peer.greet(server);
  assert.match(peer.reply, /AUTH PLAIN LOGIN$/);
  await peer.expect("MAIL FROM:<>", 530);
  await peer.expect("AUTH CRAM-MD5", 504);
  await peer.expect("AUTH PLAIN !", 501);
  await peer.expect("AUTH PLAIN =", 535);
  await peer.expect("AUTH PLAIN", 334);
  await peer.expect("*", 501);
  await peer.expect(`AUTH PLAIN ${base64(`\0ada\0${ACCOUNT.password}`)}`, 235);
  await peer.expect("AUTH LOGIN", 503);
});

/** Gives the responses of a client, each in answer to `peer.challenge`. */
type Responses = (peer: Peer, secret: string) => Iterable<string>;

function scram(hash: string, size: number): Responses {
  const hmac = (key: Uint8Array, text: string) =>
    createHmac(hash, key).update(text).digest();
  return function* (peer, password) {
    yield "n,,n=ada,r=abc";
    const first = peer.challenge;
    const [, nonce, salt, rounds] = /^r=(abc.+),s=(.+),i=(\d+)$/.exec(first)!;
    const saltBytes = Buffer.from(salt!, "base64");
    const key = pbkdf2Sync(password, saltBytes, Number(rounds), size, hash);
    const transcript = `n=ada,r=abc,${first},c=biws,r=${nonce}`;
    const clientKey = hmac(key, "Client Key");
    const mask = hmac(createHash(hash).update(clientKey).digest(), transcript);
    const proof = clientKey.map((byte, index) => byte ^ mask[index]!);
    yield `c=biws,r=${nonce},p=${base64(proof)}`;
    const signature = hmac(hmac(key, "Server Key"), transcript);
    assert.equal(peer.challenge, `v=${base64(signature)}`);
    yield "";
  };
}

const CLIENTS: Record<string, Responses> = {
  "SCRAM-SHA-256": scram("sha256", 32),
  "SCRAM-SHA-1": scram("sha1", 20),
  *"DIGEST-MD5"(peer, password) {
    const md5 = (data: string | Uint8Array) => createHash("md5").update(data);
    const [, realm, nonce] = /realm="(.*?)",nonce="(.*?)"/.exec(
      peer.challenge,
    )!;
    const a1 = md5(md5(`ada:${realm}:${password}`).digest())
      .update(`:${nonce}:abc`).digest("hex");
    const proof = (method: string) => {
      const a2 = md5(`${method}:smtp/localhost`).digest("hex");
      return md5(`${a1}:${nonce}:00000001:abc:auth:${a2}`).digest("hex");
    };
    yield `username="ada",realm="${realm}",nonce="${nonce}",cnonce="abc",` +
      `nc=00000001,qop=auth,digest-uri="smtp/localhost",charset=utf-8,` +
      `response=${proof("AUTHENTICATE")}`;
    assert.equal(peer.challenge, `rspauth=${proof("")}`);
    yield "";
  },
  "CRAM-MD5": (peer, password) => [
    `ada ${createHmac("md5", password).update(peer.challenge).digest("hex")}`,
  ],
  "PLAIN": (_, password) => [`\0ada\0${password}`],
  "LOGIN": (_, password) => ["ada", password],
  *"OAUTHBEARER"(peer, token) {
    yield `n,a=ada,\x01host=localhost\x01auth=Bearer ${token}\x01\x01`;
    assert.equal(JSON.parse(peer.challenge).status, "invalid_token");
    yield "\x01";
  },
  *"XOAUTH2"(peer, token) {
    yield `user=ada\x01auth=Bearer ${token}\x01\x01`;
    assert.equal(JSON.parse(peer.challenge).status, "401");
    yield "";
  },
};

for (const [mechanism, responses] of Object.entries(CLIENTS)) {
  Deno.test(`TestServer checks ${mechanism}`, async () => {
    const accessToken = ACCOUNT.password;
    await using server = await TestServer.start({ ...ACCOUNT, accessToken });
    using peer = await Peer.greet(server);
    for (
      const [secret, code] of [["wrong", 535], [accessToken, 235]] as const
    ) {
      await peer.expect(`AUTH ${mechanism}`, 334);
      for (const response of responses(peer, secret)) {
        await peer.write(crlf(base64(response)));
        if ((await peer.codes(1))[0] !== 334) break;
      }
      assert.equal(parseInt(peer.reply), code);
    }
    assert.equal(await peer.data(""), 250);
    assert.equal(server.messages[0]?.mechanism, mechanism);
  });
}

Deno.test("TestServer.start() names the cure for a bad option", async () => {
  await using taken = await TestServer.start();
  const cases: [unknown, string, RegExp][] = [
    [null, "TypeError", /must be an object/],
    [{ useTls: false }, "TypeError", /"useTls" is no option, use port, tls/],
    [{ tls: true }, "TypeError", /"starttls", "implicit" or false/],
    [{ strict: "no" }, "TypeError", /true or false/],
    [{ reply: "451" }, "TypeError", /must be a function/],
    [{ port: 1.5 }, "RangeError", /from 0 to 65535/],
    [{ port: taken.port }, "AddrInUse", /set "port" to 0/],
    [{ username: "ada" }, "TypeError", /"password" or an "accessToken"/],
    [{ password: "x" }, "TypeError", /needs a "username"/],
    [{ ...ACCOUNT, mechanisms: ["XOAUTH2"] }, "RangeError", /use SCRAM/],
    [{ extensions: "DSN" }, "TypeError", /an array of strings/],
    [{ extensions: ["A\r\nB"] }, "RangeError", /printable ASCII/],
    [{ extensions: ["STARTTLS"] }, "RangeError", /set "tls"/],
    [{ extensions: ["AUTH PLAIN"] }, "RangeError", /set "mechanisms"/],
    [{ extensions: ["SIZE 1MB"] }, "RangeError", /give bytes/],
  ];
  for (const [options, name, message] of cases) {
    const starting = TestServer.start(options as TestServerOptions);
    await assert.rejects(starting, { name, message });
  }
});

Deno.test("ReceivedMessage decodes headers", async () => {
  const message = await receive(crlf(
    "Subject: =?utf-8?Q?Gr=C3=BC=C3=9Fe_?=",
    " =?UTF-8?B?5LiW55WM?= and =?iso-8859-1*fr?q?caf=E9?=",
    "X-Tag: jö",
    "x-tag:  folded",
    "\tline",
    "",
    "Subject: the body",
  ));
  assert.deepEqual(message.headers, [
    ["Subject", "Grüße 世界 and café"],
    ["X-Tag", "jö"],
    ["x-tag", "folded\tline"],
  ]);
  assert.equal(message.subject, "Grüße 世界 and café");
  assert.equal(message.header("X-TAG"), "jö");
  assert.equal(message.header("To"), undefined);
  assert.equal(message.text, "Subject: the body\n");
});

Deno.test("ReceivedMessage sorts nested parts", async () => {
  const message = await receive(crlf(
    "Content-Type: Multipart/Mixed; boundary=b",
    "",
    "preamble",
    "--b",
    'Content-Type: multipart/alternative; boundary="b 2"',
    "",
    "--b 2",
    "Content-Type: text/plain; charset=koi8-r",
    "Content-Transfer-Encoding: quoted-printable",
    "",
    "=C4=",
    "=C1 =3D",
    "--by no means a delimiter",
    "--b 2 ",
    "Content-Type: text/html",
    "Content-Transfer-Encoding: BASE64",
    "",
    base64("<p>é</p>"),
    "--b 2--",
    "--b",
    'Content-Type: image/png; name="=?utf-8?q?=C3=A9?=.png"',
    "Content-ID: <logo>",
    "",
    "PNG",
    "--b",
    "Content-Disposition: attachment; filename*1*=%87;",
    ` filename*0*=utf-8''%E6%96; filename*2="; \\"x\\".txt"`,
    "",
    "",
    "--b--",
    "epilogue",
  ));
  assert.equal(message.text, "да =\n--by no means a delimiter");
  assert.equal(message.html, "<p>é</p>");
  assert.deepEqual(message.attachments, [
    {
      filename: "é.png",
      contentType: "image/png",
      cid: "logo",
      content: utf8("PNG"),
    },
    {
      filename: '文; "x".txt',
      contentType: "text/plain",
      cid: undefined,
      content: utf8(""),
    },
  ]);
});

Deno.test("ReceivedMessage makes the best of odd mail", async () => {
  const multipart = "Content-Type: multipart/mixed; boundary=b";
  const cases: [string | Uint8Array, string | undefined][] = [
    ["", ""],
    ["no header at all", ""],
    [Uint8Array.of(13, 10, 0xe9), "é"],
    [crlf("Content-Type: text/plain; charset=martian", "", "é"), "é\n"],
    [crlf("Content-Transfer-Encoding: base64", "", "Y!Q==Yg=Y"), "ab"],
    [crlf("Content-Transfer-Encoding: quoted-printable", "", "=x"), "=x\n"],
    [crlf(multipart, "", "--b", "", "never closed"), "never closed\n"],
    [crlf(multipart, "", "never opened"), undefined],
  ];
  for (const [raw, text] of cases) {
    const message = await receive(raw);
    assert.equal(message.text, text);
  }
});

Deno.test("ReceivedMessage joins a character that is split between words", async () => {
  const japanese = "=?iso-2022-jp?B?GyRCJCIbKEI=?=";
  for (
    const [header, subject] of [
      ["=?utf-8?Q?Gr=C3?= =?utf-8?Q?=BC=C3=9Fe?=", "Grüße"],
      ["=?UTF-8?B?R3LD?=\r\n =?utf-8?Q?=BC?= =?latin1?Q?=DFe?= x", "Grüße x"],
      [`${japanese} ${japanese}`, "ああ"],
    ]
  ) assert.equal((await receive(crlf(`Subject: ${header}`))).subject, subject);
});

Deno.test("ReceivedMessage gives one U+FFFD for one bad byte in UTF-8", async () => {
  for (const header of ["Content-Type: text/plain; charset=utf-8", "A: b"]) {
    const raw = Uint8Array.of(...utf8(`${header}\r\n\r\nGrüße `), 0xff, 0x21);
    assert.equal((await receive(raw)).text, "Grüße \ufffd!");
  }
});
