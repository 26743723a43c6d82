// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { sendMessage } from "../../../smtp/mod.ts";
import {
  resolveSettings,
  SEND_OPTIONS,
} from "../../../smtp/settings/client_settings.ts";
import { TestServer } from "../../../smtp/testing.ts";
import { HANG_UP, replyingServer, SILENCE } from "../replying_server.ts";
import { MESSAGE, scriptedServer, until } from "../scripted_server.ts";
import { slow } from "../../slow.ts";

const ACCOUNT = { username: "jo", password: "hunter2" };

/** A `connect` that goes to `port` on loopback, whatever it is asked for. */
const tunnelTo = (port, targets = []) => (target) => {
  targets.push(target);
  return Deno.connect({ hostname: "127.0.0.1", port });
};

Deno.test("dataTimeout is 10 minutes, unless timeout is short or longer still", () => {
  for (
    const [options, expected] of [
      [{}, 600_000],
      [{ timeout: 5000 }, 5000],
      [{ timeout: 60_000 }, 600_000],
      [{ timeout: 120_000 }, 600_000],
      [{ timeout: 900_000 }, 900_000],
      [{ timeout: 5000, dataTimeout: 70_000 }, 70_000],
    ]
  ) assert.equal(resolveSettings(options, SEND_OPTIONS).dataTimeout, expected);
});

Deno.test("dataTimeout ends the wait for the last reply", async () => {
  await using server = await replyingServer({ end: SILENCE });
  await assert.rejects(
    sendMessage(MESSAGE, { ...server.options, dataTimeout: 20 }),
    {
      maybeSent: true,
      message: /after 20 ms, raise "dataTimeout"/,
    },
  );
});

Deno.test("sendMessage() names itself by its address if the host name has no dot", async () => {
  const { hostname } = Deno;
  try {
    for (
      const [name, said] of [["box", "[127.0.0.1]"], [
        "box.a.test",
        "box.a.test",
      ]]
    ) {
      Deno.hostname = () => name;
      await using server = await replyingServer();
      await sendMessage(MESSAGE, { ...server.options, client: undefined });
      assert.equal(server.commands[0], `EHLO ${said}`);
    }
  } finally {
    Deno.hostname = hostname;
  }
});

Deno.test("sendMessage() points to client when its name is refused", async () => {
  for (
    const script of [
      { EHLO: "504 5.5.2 No", HELO: "504 5.5.2 No" },
      { EHLO: "504 5.5.2 No", HELO: HANG_UP },
      { RCPT: "504 5.5.2 <c>: Helo command rejected: need a full name" },
    ]
  ) {
    await using server = await replyingServer(script);
    await assert.rejects(sendMessage(MESSAGE, server.options), {
      code: 504,
      retryable: false,
      message: /set "client"/,
    });
  }
});

slow.test("sendMessage() points to client when a relay defers its EHLO", async () => {
  await using server = await replyingServer({
    EHLO:
      "421-4.7.0 Try again later, closing connection.\r\n421 4.7.0 (EHLO) x",
  });
  await assert.rejects(sendMessage(MESSAGE, server.options), {
    code: 421,
    retryable: true,
    message: /set "client"/,
  });
});

Deno.test("sendMessage() closes a socket that connects as it is aborted", async () => {
  await using server = scriptedServer({ greeting: SILENCE });
  const { connect } = Deno;
  try {
    for (let i = 0; i < 10; i++) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      const controller = new AbortController();
      Deno.connect = (options) => {
        const connecting = connect(options);
        // The timer and the connection are then due in the same turn of the event loop.
        setTimeout(() => controller.abort());
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
        return connecting;
      };
      const options = { ...server.options, signal: controller.signal };
      await assert.rejects(sendMessage(MESSAGE, options), {
        name: "AbortError",
      });
    }
  } finally {
    Deno.connect = connect;
  }
  await until(() => server.connections > 0 && server.open === 0);
});

Deno.test("sendMessage() reports the weightiest of several refused logins", async () => {
  const noPasswords = "550 5.7.30 Basic authentication is not supported";
  for (
    const [replies, expected] of [
      [["535 No", "454 Later"], { code: 454, retryable: true }],
      [["454 Later", "535 No"], { code: 454, retryable: true }],
      [["535 No", "504 Unknown"], { code: 535, retryable: false }],
      [["535 No", noPasswords], { code: 550, message: /oauth2\(\)/ }],
      [["550 5.7.30", "504 Unknown"], { code: 550, message: /oauth2\(\)/ }],
    ]
  ) {
    await using server = await replyingServer({ AUTH: () => replies.shift() }, [
      "AUTH PLAIN LOGIN",
    ]);
    await assert.rejects(
      sendMessage(MESSAGE, { ...server.options, ...ACCOUNT }),
      expected,
    );
  }
});

Deno.test("sendMessage() says QUIT without waiting where commands may be pipelined", async () => {
  const { promise, resolve } = Promise.withResolvers();
  await using server = await replyingServer({ QUIT: () => promise }, [
    "PIPELINING",
  ]);
  const timers = [];
  const { setTimeout } = globalThis;
  // With timers that never fire, a wait for the reply would have no end.
  globalThis.setTimeout = () =>
    timers.at(timers.push(setTimeout(() => {}, 1e4)) - 1);
  try {
    await sendMessage(MESSAGE, server.options);
  } finally {
    globalThis.setTimeout = setTimeout;
    timers.forEach(clearTimeout);
  }
  await until(() => server.verbs.at(-1) === "QUIT");
  resolve(HANG_UP);
});

Deno.test("connect carries TLS of both kinds, and serverName names the certificate", async () => {
  for (const tls of ["starttls", "implicit"]) {
    await using server = await TestServer.start({ tls, ...ACCOUNT });
    const targets = [];
    const options = {
      ...server.options,
      servers: "mail.a.test",
      ports: 2525,
      connect: tunnelTo(server.port, targets),
    };
    await assert.rejects(
      sendMessage(MESSAGE, options),
      /another name.*"serverName".*errors=mail\.a\.test/,
    );
    const result = await sendMessage(MESSAGE, {
      ...options,
      serverName: "localhost",
    });
    assert.deepEqual([result.secure, result.server], [true, "mail.a.test"]);
    const [{ hostname, port, signal }] = targets;
    assert.deepEqual([hostname, port, signal.aborted], [
      "mail.a.test",
      2525,
      false,
    ]);
  }
});

Deno.test("connect does not make a far server count as loopback", async () => {
  await using server = await TestServer.start({ tls: false, ...ACCOUNT });
  const options = {
    ...server.options,
    useTls: true,
    connect: tunnelTo(server.port),
  };
  for (const servers of ["mail.a.test", "127.0.0.1.a.test"]) {
    await assert.rejects(
      sendMessage(MESSAGE, { ...options, servers }),
      /offers no TLS/,
    );
  }
  assert((await sendMessage(MESSAGE, options)).sent);
});

Deno.test("connect is aborted at a timeout, and its faults are named", async () => {
  let signal;
  const send = (connect) =>
    sendMessage(MESSAGE, { servers: "mail.a.test", connect, timeout: 50 });
  await assert.rejects(
    send((target) => (signal = target.signal, new Promise(() => {}))),
    /timed out after 50 ms.*firewall.*465/,
  );
  assert(signal.aborted);
  await assert.rejects(send(() => assert.fail("Proxy down")), {
    retryable: true,
    message: /Proxy down/,
  });
  await assert.rejects(send(() => ({})), {
    retryable: false,
    message: /"connect": pass a Deno.TcpConn/,
  });
});

Deno.test("sendMessage() checks the options of a connection before connecting", async () => {
  const connect = () => assert.fail("Connected");
  for (
    const [options, expected] of [
      [
        { pipelining: true },
        /"pipelining": pass "auto", "messages", "envelope" or false/,
      ],
      [{ dataTimeout: 0 }, /"dataTimeout"/],
      [{ serverName: "a b" }, /"serverName"/],
      [{ cert: "x", key: "y", useTls: "implicit" }, /"cert" with "connect"/],
    ]
  ) {
    await assert.rejects(
      sendMessage(MESSAGE, { connect, ...options }),
      expected,
    );
  }
});
