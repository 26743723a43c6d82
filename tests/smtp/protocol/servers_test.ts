// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage, SmtpError } from "../../../smtp/mod.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { crawlingClock } from "../patient_time.ts";
import { HANG_UP, replyingServer, SILENCE } from "../replying_server.ts";
import {
  failureOf,
  MESSAGE,
  refusingPort,
  scriptedServer,
  until,
} from "../scripted_server.ts";
import { slow } from "../../slow.ts";

const LARGE = { ...MESSAGE, attachments: [{ content: new Uint8Array(30e6) }] };

function both(first, second) {
  return {
    ...second.options,
    servers: ["127.0.0.1", "127.0.0.1"],
    ports: [first.options.ports, second.options.ports],
  };
}

Deno.test("sendMessage() understands replies however they are written", async () => {
  const dribble = (text) => async (_, peer) => {
    for (const char of text) await peer.send(char);
    return "";
  };
  await using server = scriptedServer({
    greeting: dribble("220-one\r\n220-twö\r\n220\r\n"),
    EHLO: dribble(
      "250-s.test\n250-size 999999\n250-auth=login\n250 pipelining\n",
    ),
    AUTH: "334",
    other: (line) => line === btoa("jo") ? "334 Your secret, please" : "235",
    MAIL: "250",
  });
  const result = await sendMessage(MESSAGE, {
    ...server.options,
    username: "jo",
    password: "5€",
  });
  assert.equal(result.mechanism, "LOGIN");
  assert.deepEqual(server.commands.slice(1, 4), [
    "AUTH LOGIN",
    "am8=",
    "NeKCrA==",
  ]);
  assert.match(server.commands[4], /^MAIL FROM:<jo@a.test> SIZE=\d+$/);
  assert.equal(
    server.commands[4].split("=")[1],
    `${server.messages[0].data.length}`,
  );
});

Deno.test("sendMessage() skips empty lines between replies", async () => {
  await using server = scriptedServer({
    greeting: "220 s.test\r\n",
    EHLO: "250-s.test\r\n \r\n250 PIPELINING\n\n",
  });
  assert((await sendMessage(MESSAGE, server.options)).sent);
});

slow.test("sendMessage() reads a reply that came while the process was blocked", async () => {
  using clock = crawlingClock();
  await using server = scriptedServer({
    async verdict(_, peer) {
      await peer.send("250 Queued\r\n");
      clock.hurry();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
      return "";
    },
  });
  const options = { ...server.options, dataTimeout: 200 };
  assert((await sendMessage(MESSAGE, options)).sent);
});

Deno.test("sendMessage() falls back to HELO", async () => {
  await using server = await replyingServer({ EHLO: "502 What?" });
  await sendMessage(MESSAGE, server.options);
  assert.deepEqual(server.verbs, [
    "EHLO",
    "HELO",
    "MAIL",
    "RCPT",
    "DATA",
    "QUIT",
  ]);
});

Deno.test("sendMessage() asks for queueing only where it is wanted and offered", async () => {
  for (
    const [queue, extensions, asked] of [[true, ["XQUE"], true], [
      true,
      [],
      false,
    ], [false, ["XQUE"], false]]
  ) {
    await using server = await replyingServer({}, extensions);
    await sendMessage(MESSAGE, { ...server.options, queue });
    assert.equal(server.verbs.includes("QUED"), asked);
  }
});

slow.test("sendMessage() moves to the next server when nothing can have been delivered", async () => {
  using clock = crawlingClock();
  function silentUntilLeft(_, peer) {
    clock.hurry();
    return peer.drain().finally(clock.crawl);
  }
  const scripts = [
    { greeting: "554 Go away" },
    { greeting: "421 Busy" },
    { EHLO: "451 Later" },
    { EHLO: "502 No", HELO: "502 No" },
    { MAIL: HANG_UP },
    { RCPT: "421 Closing" },
    { DATA: HANG_UP },
    { end: "421 Closing" },
  ];
  for (
    const start of [
      () => scriptedServer({ greeting: "HTTP/1.1 400 Bad Request" }),
      () => scriptedServer({ greeting: silentUntilLeft }),
      ...scripts.map((script) => () => replyingServer(script)),
    ]
  ) {
    await using first = await start();
    await using second = await replyingServer();
    const result = await sendMessage(MESSAGE, {
      ...both(first, second),
      timeout: 500,
    });
    assert.equal(result.port, second.options.ports);
    assert.deepEqual([
      first.connections,
      first.messages.length,
      second.messages.length,
    ], [1, 0, 1]);
  }
});

Deno.test("sendMessage() names every server that failed", async () => {
  await using server = await replyingServer({ greeting: "554 5.7.1 Go away" });
  using refusing = await refusingPort();
  const { port } = refusing;
  const error = await failureOf(
    sendMessage(MESSAGE, both(server, { options: { ports: port } })),
  );
  assert(error instanceof SmtpError);
  assert.match(
    error.message,
    new RegExp(`554 5.7.1 Go away; Cannot connect to 127.0.0.1:${port}`),
  );
  assert.deepEqual([error.code, error.enhancedCode, error.retryable], [
    554,
    "5.7.1",
    true,
  ]);
});

slow.test("sendMessage() goes back to a server that hangs up, but not for ever", async () => {
  await using server = await replyingServer({ RCPT: HANG_UP });
  await assert.rejects(sendMessage(MESSAGE, server.options), {
    retryable: true,
    maybeSent: false,
  });
  assert.equal(server.connections, 3);
});

Deno.test("sendMessage() takes a refusal of the message as final", async () => {
  for (const step of ["MAIL", "DATA", "end"]) {
    for (
      const [reply, code, retryable] of [["554 5.7.1 No", 554, false], [
        "451 4.3.0 Later",
        451,
        true,
      ]]
    ) {
      await using first = await replyingServer({ [step]: reply }, [
        "PIPELINING",
      ]);
      await using second = await replyingServer();
      await assert.rejects(sendMessage(MESSAGE, both(first, second)), {
        code,
        retryable,
        maybeSent: false,
      });
      assert.deepEqual([first.messages.length, second.connections], [0, 0]);
    }
  }
});

slow.test("sendMessage() never resends once the end of the data has left", async () => {
  for (const verdict of [HANG_UP, SILENCE, "nonsense", "354 Go on"]) {
    for (const extensions of [[], ["PIPELINING", "CHUNKING"]]) {
      using clock = crawlingClock();
      await using first = scriptedServer({
        verdict: () => (verdict === SILENCE && clock.hurry(), verdict),
      }, extensions);
      await using second = await replyingServer();
      await assert.rejects(
        sendMessage(MESSAGE, {
          ...both(first, second),
          timeout: 300,
          retries: 2,
        }),
        { name: "SmtpError", maybeSent: true, retryable: false },
      );
      assert.deepEqual([first.connections, second.connections], [1, 0]);
    }
  }
});

slow.test("sendMessage() succeeds whatever happens at QUIT", async () => {
  for (const QUIT of [HANG_UP, SILENCE, "\x00\x01 nonsense", "554 No"]) {
    await using server = scriptedServer({ QUIT });
    assert((await sendMessage(MESSAGE, server.options)).sent);
  }
});

slow.test("sendMessage() names the step at which a server fell silent", async () => {
  const steps = {
    greeting: /greeting/,
    EHLO: /EHLO/,
    MAIL: /MAIL/,
    RCPT: /RCPT/,
    DATA: /DATA/,
    end: /end of the data/,
  };
  using clock = crawlingClock();
  let talking = Object.keys(steps).length;
  const fallSilent = () => (--talking === 0 && clock.hurry(), SILENCE);
  await Promise.all(
    Object.entries(steps).map(async ([step, pattern]) => {
      await using server = await replyingServer({ [step]: fallSilent });
      const error = await failureOf(
        sendMessage(MESSAGE, { ...server.options, timeout: 500 }),
      );
      assert.match(error.message, pattern);
      assert.match(error.message, /timed out after 500 ms/);
      assert.equal(server.connections, 1);
    }),
  );
});

slow.test("sendMessage() gives up on a server that never reads", async () => {
  using clock = crawlingClock();
  const { promise, resolve } = Promise.withResolvers();
  await using server = scriptedServer({
    async DATA(_, peer) {
      await peer.send("354 Go\r\n");
      await peer.more();
      clock.hurry();
      return promise;
    },
  });
  const error = await failureOf(
    sendMessage(LARGE, { ...server.options, timeout: 500 }),
  );
  resolve(HANG_UP);
  assert.match(error.message, /room for more data.*timed out/);
  assert.deepEqual([error.maybeSent, error.retryable], [false, true]);
});

Deno.test("sendMessage() limits the size of a reply", async () => {
  for (
    const piece of [
      "220-more\r\n".repeat(100),
      "2".repeat(1000),
      "\r\n".repeat(500),
    ]
  ) {
    await using server = scriptedServer({
      async greeting(_, peer) {
        for (let i = 0; i < 10_000; i++) await peer.send(piece);
      },
    });
    await assert.rejects(
      sendMessage(MESSAGE, server.options),
      /greeting.*limit of 65536 bytes/,
    );
  }
});

Deno.test("sendMessage() sends by DATA through a proxy that offers CHUNKING", async () => {
  for (const extensions of [["CHUNKING"], ["CHUNKING", "PIPELINING"]]) {
    await using server = scriptedServer({}, extensions);
    await sendMessage({ ...MESSAGE, text: "RSET\n" }, server.options);
    assert.deepEqual(server.verbs.slice(0, 4), [
      "EHLO",
      "MAIL",
      "RCPT",
      "DATA",
    ]);
    assert.match(server.messages[0].data, /\r\n\r\nRSET\r\n$/);
  }
});

Deno.test("sendMessage() reports why a server hung up on an upload", async () => {
  await using server = scriptedServer({
    async DATA(_, peer) {
      await peer.send("354 Go\r\n");
      await peer.take(100_000);
      await peer.send("552 Too big\r\n");
      return HANG_UP;
    },
  });
  await assert.rejects(sendMessage(LARGE, server.options), {
    code: 552,
    retryable: false,
  });
});

Deno.test("sendMessage() sends no one an empty mail after a pipelined DATA", async () => {
  await using server = scriptedServer({ RCPT: "550 No", DATA: "354 Go" }, [
    "PIPELINING",
  ]);
  assert.equal((await sendMessage(MESSAGE, server.options)).sent, false);
  await until(() => server.open === 0);
  assert.deepEqual(server.messages, []);
});

Deno.test("sendMessage() keeps a server's controls off the terminal", async () => {
  await using server = await replyingServer({ RCPT: "550 No\x1b[2J\x07!" });
  const { rejected } = await sendMessage(MESSAGE, server.options);
  assert.equal(rejected[0].diagnostic, "No [2J !");
});

Deno.test("sendMessage() rejects with the reason of an abort, or as maybeSent", async () => {
  const reason = new Error("Enough");
  for (const step of ["greeting", "EHLO", "RCPT", "end"]) {
    const controller = new AbortController();
    await using server = await replyingServer({
      [step]: () => (controller.abort(reason), SILENCE),
    });
    const options = { ...server.options, signal: controller.signal };
    const error = await failureOf(sendMessage(MESSAGE, options));
    assert.equal(
      step === "end" ? error.maybeSent && error.cause : error,
      reason,
    );
    assert.equal(await failureOf(sendMessage(MESSAGE, options)), reason);
    assert.equal(server.connections, 1);
  }
});

Deno.test("sendMessage() retries temporary refusals only when asked to", async () => {
  for (const step of ["MAIL", "RCPT", "end"]) {
    let refusals = 2;
    await using server = await replyingServer({
      [step]: () => refusals-- > 0 ? "451 Later" : undefined,
    });
    const options = { ...server.options, retries: 2, retryDelay: 1 };
    assert((await sendMessage(MESSAGE, options)).sent);
    refusals = 3;
    const outcome = await sendMessage(MESSAGE, options).catch((error) => error);
    assert.equal(outcome.code ?? outcome.rejected[0].code, 451);
    assert.deepEqual([refusals, server.messages.length], [0, 1]);
  }
});

Deno.test("sendMessage() retries for a deferred recipient beside a refused one, with atLeastOne", async () => {
  for (const [atLeastOne, accepted] of [[true, ["b@b.test"]], [false, []]]) {
    let deferrals = 1;
    await using server = await replyingServer({
      RCPT: (line) =>
        line.includes("a@") ? "550 No" : deferrals-- ? "450 Later" : undefined,
    });
    const result = await sendMessage({ ...MESSAGE, to: "a@b.test, b@b.test" }, {
      ...server.options,
      atLeastOne,
      retries: 1,
      retryDelay: 1,
    });
    assert.deepEqual(
      [result.accepted, result.rejected[0].address, result.attempts],
      [accepted, "a@b.test", atLeastOne ? 2 : 1],
    );
  }
});

Deno.test("sendMessage() logs the dialogue and its progress, and survives both failing", async () => {
  // The wait for the reply to QUIT is brief.
  using _ = crawlingClock();
  await using server = await TestServer.start({ tls: false });
  const lines = [];
  const steps = [];
  await sendMessage({
    ...MESSAGE,
    attachments: [{ content: new Uint8Array(1e6) }],
  }, {
    ...server.options,
    log(line) {
      lines.push(line);
      throw new Error("Broken log");
    },
    onProgress: (progress) => Promise.reject(steps.push(progress)),
  });
  assert(lines.includes("C: RCPT TO:<kim@b.test>"));
  assert.match(lines.at(-1), /^S: 221/);
  const total = server.messages[0].raw.length;
  assert(
    steps.length > 2 &&
      steps.every((step, i) => i === 0 || step.sent > steps[i - 1].sent),
  );
  assert.deepEqual(steps.at(-1), { sent: total, total });
});

Deno.test("sendMessage() names the permission that it lacks", {
  permissions: { net: false },
}, async () => {
  await assert.rejects(
    sendMessage(MESSAGE, { servers: "127.0.0.1", ports: 1 }),
    {
      name: "SmtpError",
      message: /--allow-net=127.0.0.1:1/,
      retryable: false,
    },
  );
});

Deno.test("sendMessage() puts the parameters of extensions on the envelope", async () => {
  await using server = await replyingServer({}, [
    "DSN",
    "SMTPUTF8",
    "8BITMIME",
  ]);
  await sendMessage({ ...MESSAGE, to: "k+x@b.test", cc: "jö@bücher.test" }, {
    ...server.options,
    dsn: {
      notify: ["success", "failure"],
      return: "headers",
      envelopeId: "a=1 b",
    },
  });
  assert.deepEqual(server.commands.slice(1, 4), [
    "MAIL FROM:<jo@a.test> BODY=8BITMIME SMTPUTF8 RET=HDRS ENVID=a+3D1+20b",
    "RCPT TO:<k+x@b.test> NOTIFY=SUCCESS,FAILURE ORCPT=rfc822;k+2Bx@b.test",
    "RCPT TO:<jö@xn--bcher-kva.test> NOTIFY=SUCCESS,FAILURE",
  ]);
  await using secure = await TestServer.start();
  const lines = [];
  await sendMessage(MESSAGE, {
    ...secure.options,
    requireTls: true,
    log: (l) => lines.push(l),
  });
  assert(lines.some((line) => /^C: MAIL .* REQUIRETLS$/.test(line)));
});

Deno.test("sendMessage() says which extension is missing before it uploads", async () => {
  await using server = await replyingServer({}, ["SIZE 1000", "REQUIRETLS"]);
  const envelope = { originator: "jo@a.test", recipients: "kim@b.test" };
  for (
    const [message, options, expected] of [
      [{ ...MESSAGE, to: "jö@a.test" }, {}, {
        message: /SMTPUTF8, which jö@a.test needs/,
      }],
      [{ ...MESSAGE, replyTo: "jö@a.test" }, {}, { message: /SMTPUTF8/ }],
      [MESSAGE, { dsn: { notify: "never" } }, { message: /DSN/ }],
      [MESSAGE, { requireTls: true }, { message: /REQUIRETLS/ }],
      [{ raw: "Subject: x\n\nGrüße" }, envelope, { message: /8BITMIME/ }],
      [LARGE, {}, {
        message: /limit is 1000/,
        code: 552,
        enhancedCode: "5.3.4",
      }],
    ]
  ) {
    await assert.rejects(
      sendMessage(message, { ...server.options, ...options }),
      {
        name: "SmtpError",
        retryable: false,
        ...expected,
      },
    );
  }
  assert(!server.verbs.includes("MAIL"));
});
