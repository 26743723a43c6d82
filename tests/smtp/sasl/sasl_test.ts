// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import { cramMd5 } from "../../../smtp/sasl/cram_md5.ts";
import { startDigest } from "../../../smtp/sasl/digest_md5.ts";
import { startScram } from "../../../smtp/sasl/scram.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { HANG_UP, replyingServer } from "../replying_server.ts";
import { failureOf, MESSAGE } from "../scripted_server.ts";

const ACCOUNT = { username: "jö,=", password: "hunter2 €" };
const BY_PASSWORD = [
  "SCRAM-SHA-256",
  "SCRAM-SHA-1",
  "DIGEST-MD5",
  "CRAM-MD5",
  "PLAIN",
  "LOGIN",
];

async function answer(exchange, challenge) {
  const response = await exchange.respond(new TextEncoder().encode(challenge));
  return typeof response === "string"
    ? response
    : new TextDecoder().decode(response);
}

Deno.test("CRAM-MD5 gives the example of RFC 2195", async () => {
  const exchange = cramMd5.start({
    username: "tim",
    password: "tanstaaftanstaaf",
  });
  assert.equal(
    await answer(exchange, "<1896.697170952@postoffice.reston.mci.net>"),
    "tim b913a602c7eda7a495b4e6e7334d3890",
  );
});

Deno.test("DIGEST-MD5 gives the examples of RFC 2831", async () => {
  const host = "elwood.innosoft.com";
  for (
    const [service, nonce, cnonce, response, rspauth] of [
      [
        "imap",
        "OA6MG9tEQGm2hh",
        "OA6MHXh6VqTrRk",
        "d388dad90d4bbd760a152321f2143af7",
        "ea40f60335c427b5527b84dbabcdfffd",
      ],
      [
        "acap",
        "OA9BSXrbuRhWay",
        "OA9BSuZWMSpW8m",
        "6084c6db3fede7352c551284490fd0fc",
        "2f0b3d7c3c2e486600ef710726aa2eae",
      ],
    ]
  ) {
    const exchange = startDigest({
      username: "chris",
      password: "secret",
      host,
    }, { service, cnonce });
    assert.equal(
      await answer(
        exchange,
        `realm="${host}",nonce="${nonce}",qop="auth",algorithm=md5-sess,charset=utf-8`,
      ),
      `charset=utf-8,username="chris",realm="${host}",nonce="${nonce}",nc=00000001,cnonce="${cnonce}",digest-uri="${service}/${host}",response=${response},qop=auth`,
    );
    assert.throws(() => exchange.verify(), /impostor/);
    assert.equal(await answer(exchange, `rspauth=${rspauth}`), "");
    exchange.verify();
  }
});

Deno.test("SCRAM gives the examples of RFC 5802 and RFC 7677", async () => {
  for (
    const [hash, ours, theirs, salt, proof, signature] of [
      [
        "SHA-1",
        "fyko+d2lbbFgONRv9qkxdawL",
        "3rfcNHYJY1ZVvWVs7j",
        "QSXCR+Q6sek8bf92",
        "v0X8v3Bz2T0CJGbJQyF0X+HI4Ts=",
        "rmF9pqV8S7suAoZWja4dJRkFsKQ=",
      ],
      [
        "SHA-256",
        "rOprNGfwEbeRWgbNEkqO",
        "%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0",
        "W22ZaJ0SNY7soEsUEjb6gQ==",
        "dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ=",
        "6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=",
      ],
    ]
  ) {
    // SASLprep drops the soft hyphen and folds the full-width letter.
    const exchange = startScram({
      username: "user",
      password: "pen\u00adci\uff4c",
    }, { hash, clientNonce: ours });
    assert.equal(exchange.initial, `n,,n=user,r=${ours}`);
    assert.equal(
      await answer(exchange, `r=${ours}${theirs},s=${salt},i=4096`),
      `c=biws,r=${ours}${theirs},p=${proof}`,
    );
    assert.equal(await answer(exchange, `v=${signature}`), "");
    exchange.verify();
  }
});

Deno.test("SCRAM refuses a foreign nonce and an endless computation", async () => {
  const start = () =>
    startScram(ACCOUNT, { hash: "SHA-256", clientNonce: "ours" });
  await assert.rejects(answer(start(), "r=theirs,s=AAAA,i=4096"), /nonce/);
  await assert.rejects(
    answer(start(), "r=oursx,s=AAAA,i=1000001"),
    /limit is 1000000/,
  );
});

for (const mechanism of BY_PASSWORD) {
  Deno.test(`sendMessage() logs in with ${mechanism}, offered only after STARTTLS`, async () => {
    await using server = await TestServer.start({
      ...ACCOUNT,
      mechanisms: [mechanism],
    });
    assert.equal(
      (await sendMessage(MESSAGE, server.options)).mechanism,
      mechanism,
    );
    assert.equal(server.messages[0].mechanism, mechanism);
  });
}

Deno.test("sendMessage() tries each mechanism, strongest first, and leaks no secret", async () => {
  await using server = await TestServer.start({
    ...ACCOUNT,
    password: "other",
  });
  const lines = [];
  const log = (line) => lines.push(line);
  const error = await failureOf(
    sendMessage(MESSAGE, { ...server.options, ...ACCOUNT, log }),
  );
  assert.deepEqual([error.code, error.retryable], [535, false]);
  const tried = () =>
    lines.flatMap((line) => /^C: AUTH (\S+)/.exec(line)?.[1] ?? []);
  assert.deepEqual(tried(), BY_PASSWORD);
  for (const line of lines.filter((line) => line.startsWith("C:"))) {
    assert.match(
      line,
      /^C: (?:EHLO \S+|STARTTLS|\*\*\*|AUTH \S+(?: \*\*\*)?)$/,
    );
  }

  lines.length = 0;
  await sendMessage(MESSAGE, {
    ...server.options,
    log,
    mechanisms: ["login", "PLAIN"],
  });
  assert.deepEqual(tried(), ["LOGIN"]);
});

Deno.test("sendMessage() hides a secret that the server echoes", async () => {
  await using server = await replyingServer({
    AUTH: (line) => `535 Bad ${line} for hunter2`,
  }, ["AUTH PLAIN"]);
  const options = { ...server.options, username: "jo", password: "hunter2" };
  await assert.rejects(
    sendMessage(MESSAGE, options),
    /535 Bad AUTH PLAIN \*\*\* for \*\*\*$/,
  );
});

Deno.test("sendMessage() goes on to a mechanism that works", async () => {
  await using server = await replyingServer({
    AUTH: (line) => line.includes("PLAIN") ? "235 OK" : "535 No",
  }, ["AUTH PLAIN CRAM-MD5"]);
  assert.equal(
    (await sendMessage(MESSAGE, { ...server.options, ...ACCOUNT })).mechanism,
    "PLAIN",
  );
});

Deno.test("sendMessage() reports the refusal when a server hangs up on a second try", async () => {
  await using server = await replyingServer({
    AUTH: (line) => line.includes("PLAIN") ? "535 No" : HANG_UP,
  }, ["AUTH PLAIN LOGIN"]);
  await assert.rejects(
    sendMessage(MESSAGE, { ...server.options, ...ACCOUNT }),
    { code: 535 },
  );
  assert.equal(server.connections, 2);
});

Deno.test("sendMessage() reconnects once for the mechanisms that a hang-up left untried", async () => {
  for (const [password, outcome] of [["235 OK", "PLAIN"], ["535 No", 535]]) {
    const tried = new Set();
    await using server = await replyingServer({
      AUTH(line, { connection }) {
        if (tried.has(connection)) return HANG_UP;
        tried.add(connection);
        return line.includes("PLAIN") ? password : "535 No";
      },
    }, ["AUTH DIGEST-MD5 CRAM-MD5 PLAIN LOGIN"]);
    const { mechanism, code } = await sendMessage(MESSAGE, {
      ...server.options,
      ...ACCOUNT,
    }).catch((error) => error);
    assert.deepEqual([mechanism ?? code, server.connections], [outcome, 2]);
  }
});

Deno.test("sendMessage() stops at once when the server cannot prove itself", async () => {
  const challenges = {
    "DIGEST-MD5": () => 'nonce="n",qop="auth",charset=utf-8',
    "SCRAM-SHA-256": (line) =>
      `r=${atob(line.split(" ")[2]).split("r=").at(-1)}x,s=AAAA,i=1`,
  };
  for (const [name, challenge] of Object.entries(challenges)) {
    for (
      const other of [
        `334 ${btoa("rspauth=00")}`,
        `334 ${btoa("v=AAAA")}`,
        "235 Trust me",
      ]
    ) {
      const AUTH = (line) => `334 ${btoa(challenge(line))}`;
      await using server = await replyingServer({ AUTH, other }, [
        `AUTH PLAIN ${name}`,
      ]);
      const servers = ["127.0.0.1", "127.0.0.1"];
      await assert.rejects(
        sendMessage(MESSAGE, { ...server.options, ...ACCOUNT, servers }),
        /impostor/,
      );
      assert.deepEqual(
        server.verbs.filter((verb) => /^(AUTH|MAIL)$/.test(verb)),
        ["AUTH"],
      );
    }
  }
});

Deno.test("sendMessage() fails when it cannot use its credentials", async () => {
  for (
    const [extensions, script, pattern] of [
      [[], {}, /offers no login/],
      [["AUTH GSSAPI"], {}, /offers only GSSAPI/],
      [["AUTH LOGIN"], { AUTH: "334", other: "334" }, /do not end/],
    ]
  ) {
    await using server = await replyingServer(script, extensions);
    await assert.rejects(
      sendMessage(MESSAGE, { ...server.options, ...ACCOUNT }),
      pattern,
    );
    assert(!server.verbs.includes("MAIL"));
  }
});

for (const mechanism of ["OAUTHBEARER", "XOAUTH2"]) {
  Deno.test(`sendMessage() logs in with ${mechanism} and decodes its error`, async () => {
    // Too long for the AUTH command's own line.
    const accessToken = "t".repeat(2000);
    await using server = await TestServer.start({
      username: "jo",
      accessToken,
      mechanisms: [mechanism],
    });
    const send = (accessToken) =>
      sendMessage(MESSAGE, { ...server.options, accessToken });
    assert.equal(
      (await send(() => Promise.resolve(accessToken))).mechanism,
      mechanism,
    );
    const error = await failureOf(send("expired-token"));
    assert.equal(error.code, 535);
    assert.match(error.message, /"status"/);
    assert.doesNotMatch(Deno.inspect(error), /expired-token/);
    await assert.rejects(
      send(() => Promise.reject(new Error("No token"))),
      /No token/,
    );
    await assert.rejects(send(() => "Bearer x"), /token alone/);
  });
}

Deno.test("sendMessage() takes a user's own mechanism", async () => {
  await using server = await replyingServer({
    AUTH: `334 ${btoa("ping")}`,
    other: "235 OK",
  }, ["AUTH X-ECHO"]);
  const echo = {
    name: "X-ECHO",
    start: () => ({ initial: "", respond: (bytes) => bytes }),
  };
  await sendMessage(MESSAGE, { ...server.options, mechanisms: [echo] });
  assert.deepEqual(server.commands.slice(1, 3), [
    "AUTH X-ECHO =",
    btoa("ping"),
  ]);
});

Deno.test("sendMessage() shows neither a token that is repeated nor a challenge", async () => {
  const accessToken = "ya29.secret";
  await using server = await replyingServer({
    AUTH: `334 ${btoa(accessToken)}`,
    other: `535 Bad token ${accessToken}`,
  }, ["AUTH XOAUTH2"]);
  const lines = [];
  const error = await failureOf(sendMessage(MESSAGE, {
    ...server.options,
    username: "jo",
    accessToken,
    log: (line) => lines.push(line),
  }));
  assert.match(error.message, /535 Bad token \*\*\*$/);
  assert.deepEqual(lines.slice(-3), [
    "S: 334 ***",
    "C: ***",
    "S: 535 Bad token ***",
  ]);
});

Deno.test("sendMessage() checks an accessToken before connecting, and takes an empty one for none", async () => {
  await using server = await replyingServer({ AUTH: "235 OK" }, [
    "AUTH XOAUTH2 PLAIN",
  ]);
  const send = (accessToken) =>
    sendMessage(MESSAGE, { ...server.options, ...ACCOUNT, accessToken });
  await assert.rejects(send("Bearer abc"), SyntaxError);
  assert.equal(server.connections, 0);
  assert.equal((await send("")).mechanism, "PLAIN");
});

Deno.test("TestServer's options log in when it has a token and no user", async () => {
  await using server = await TestServer.start({ accessToken: "token" });
  assert.equal(
    (await sendMessage(MESSAGE, server.options)).mechanism,
    "OAUTHBEARER",
  );
});
