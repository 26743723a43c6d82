// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { oauth2, SmtpClient, SmtpError } from "../../smtp/mod.ts";
import { TestServer } from "../../smtp/testing.ts";
import { crawlingClock, heldTimers } from "./patient_time.ts";
import { HANG_UP, replyingServer, SILENCE } from "./replying_server.ts";
import { MESSAGE, until } from "./scripted_server.ts";
import { slow } from "../slow.ts";
import "../no_proxy.ts";

const SECRET = "s3cr+t &=é";
const REFRESH = "1//r3fresh";
const MINUTE = 60_000;

const grant = (count, more) =>
  Response.json({
    access_token: `t${count}`,
    token_type: "Bearer",
    expires_in: 3600,
    ...more,
  });
const refusal = (status, error, more) =>
  Response.json({ error, ...more }, { status });

/** A token endpoint. `answer` gets the number of the request, and the request. */
function endpoint(answer = (count) => grant(count)) {
  const requests = [];
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async (request) => {
      const { method, url, headers } = request;
      const seen = { method, url, headers: new Headers(headers) };
      seen.body = await request.text();
      seen.form = Object.fromEntries(new URLSearchParams(seen.body));
      return answer(requests.push(seen), seen);
    },
  );
  return {
    requests,
    options: {
      tokenUrl: `http://127.0.0.1:${server.addr.port}/token`,
      clientId: "app",
      clientSecret: SECRET,
      refreshToken: REFRESH,
    },
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

function fakeClock() {
  const { now } = Date;
  let time = now();
  Date.now = () => time;
  return {
    advance: (ms) => time += ms,
    [Symbol.dispose]: () => Date.now = now,
  };
}

async function failure(options) {
  const error = await oauth2(options)().then(assert.fail, (error) => error);
  assert(error instanceof SmtpError, error);
  const shown = Deno.inspect(error, { depth: 10, showHidden: true });
  assert.doesNotMatch(shown, /s3cr|r3fresh|czNjci/);
  return error;
}

Deno.test("oauth2() posts the forms of RFC 6749", async () => {
  await using tokens = endpoint();
  const { options, requests } = tokens;
  await oauth2(options)();
  await oauth2({ ...options, refreshToken: undefined, scope: "a b" })();
  await oauth2({
    ...options,
    tokenUrl: new URL("?p=1", options.tokenUrl),
    clientSecret: "",
  })();
  const secret = "client_secret=s3cr%2Bt+%26%3D%C3%A9";
  assert.deepEqual(requests.map(({ body }) => body), [
    `grant_type=refresh_token&client_id=app&${secret}&refresh_token=1%2F%2Fr3fresh`,
    `grant_type=client_credentials&client_id=app&${secret}&scope=a+b`,
    "grant_type=refresh_token&client_id=app&refresh_token=1%2F%2Fr3fresh",
  ]);
  const { method, url, headers } = requests[2];
  assert.equal(`${method} ${url}`, `POST ${options.tokenUrl}?p=1`);
  assert.match(headers.get("content-type"), /^application\/x-www-form-url/);
  assert.equal(headers.get("authorization"), null);
});

Deno.test("oauth2() logs in every connection of a pool with one request", async () => {
  await using tokens = endpoint();
  await using server = await TestServer.start({
    username: "jo",
    accessToken: "t1",
  });
  await using client = new SmtpClient({
    ...server.options,
    accessToken: oauth2(tokens.options),
    maxMessages: 1,
  });
  const results = await Promise.all(
    Array.from(
      { length: 8 },
      () => client.send({ from: "jo@a.test", to: "kim@b.test", text: "Hi" }),
    ),
  );
  assert(results.every(({ mechanism }) => mechanism === "OAUTHBEARER"));
  assert.equal(server.messages.length, 8);
  assert.equal(tokens.requests.length, 1);
});

Deno.test("oauth2() renews a token shortly before it expires", async () => {
  // A renewal is waited for only briefly while the old token is valid.
  using _ = heldTimers();
  using clock = fakeClock();
  for (
    const [expires_in, kept] of [
      [3600, 55 * MINUTE],
      ["3600", 55 * MINUTE],
      [10, 5000],
      [undefined, 2.5 * MINUTE],
      [null, 2.5 * MINUTE],
      ["soon", 2.5 * MINUTE],
    ]
  ) {
    await using tokens = endpoint((count) => grant(count, { expires_in }));
    const token = oauth2(tokens.options);
    assert.deepEqual(await Promise.all([token(), token()]), ["t1", "t1"]);
    clock.advance(kept - 1);
    assert.equal(await token(), "t1");
    clock.advance(1);
    assert.deepEqual(await Promise.all([token(), token()]), ["t2", "t2"]);
  }
});

Deno.test("oauth2() bridges an outage with a token that is still valid", async () => {
  using _ = heldTimers();
  using clock = fakeClock();
  await using tokens = endpoint((count) =>
    count === 2 || count === 3 ? refusal(503) : grant(count)
  );
  const token = oauth2(tokens.options);
  await token();
  clock.advance(59 * MINUTE);
  assert.equal(await token(), "t1");
  clock.advance(MINUTE);
  await assert.rejects(token(), { retryable: true });
  assert.equal(await token(), "t4");
});

slow.test("oauth2() does not wait for a stalled renewal while its token is valid", async () => {
  const answered = Promise.withResolvers();
  await using tokens = endpoint(async (count) => {
    if (count > 1) await answered.promise;
    return grant(count, count > 1 && { refresh_token: "second" });
  });
  using clock = fakeClock();
  const stored = Promise.withResolvers();
  const accessToken = oauth2({
    ...tokens.options,
    onRefreshToken: stored.resolve,
  });
  await accessToken();
  clock.advance(56 * MINUTE);
  assert.equal(await accessToken(), "t1");
  answered.resolve();
  assert.equal(await stored.promise, "second");
  assert.equal(await accessToken(), "t2");
});

slow.test("a token that never comes is not blamed on the mail server", async () => {
  using clock = crawlingClock();
  await using server = await TestServer.start({ tls: false, accessToken: "t" });
  await using client = new SmtpClient({
    ...server.options,
    accessToken: () => new Promise(clock.hurry),
    timeout: 500,
  });
  await assert.rejects(client.verify(), {
    message: /check "accessToken"/,
    retryable: true,
  });
});

Deno.test("oauth2() drops the line end of a value that was read from a file", async () => {
  await using tokens = endpoint();
  await oauth2({ ...tokens.options, refreshToken: `${REFRESH}\r\n` })();
  assert.equal(tokens.requests[0].form.refresh_token, REFRESH);
});

Deno.test("oauth2() uses and reports each new refresh token", async () => {
  const answers = [
    { refresh_token: "r1" },
    { refresh_token: "r1" },
    { refresh_token: "" },
    { refresh_token: "r2", access_token: null },
    {},
  ];
  await using tokens = endpoint((count) =>
    grant(count, { expires_in: 0, ...answers[count - 1] })
  );
  const stored = [];
  const token = oauth2({
    ...tokens.options,
    onRefreshToken: (value) => stored.push(value),
  });
  for (const expected of ["t1", "t2", "t3"]) {
    assert.equal(await token(), expected);
  }
  await assert.rejects(token(), /no bearer token/);
  assert.deepEqual(stored, ["r1", "r2"]);
  await token();
  assert.deepEqual(
    tokens.requests.map(({ form }) => form.refresh_token),
    [REFRESH, "r1", "r1", "r1", "r2"],
  );
});

Deno.test("oauth2() keeps to client credentials if it is given a refresh token", async () => {
  await using tokens = endpoint((count) =>
    grant(count, { expires_in: 0, refresh_token: "r1" })
  );
  const token = oauth2({ ...tokens.options, refreshToken: "" });
  await token();
  await token();
  assert.equal(tokens.requests[1].body, tokens.requests[0].body);
});

Deno.test("oauth2() offers a refresh token again until it is stored", async () => {
  await using tokens = endpoint((count) =>
    grant(count, { refresh_token: "r1" })
  );
  const offers = [];
  const token = oauth2({
    ...tokens.options,
    async onRefreshToken(value) {
      // As a callback would that reports its trouble by mail.
      offers.push([value, await token()]);
      if (offers.length === 1) throw new Error("The disk is full");
    },
  });
  for (let i = 0; i < 3; i++) assert.equal(await token(), "t1");
  assert.deepEqual(offers, [["r1", "t1"], ["r1", "t1"]]);
});

Deno.test("oauth2() reports the next refresh token while a call never settles", async () => {
  await using tokens = endpoint((count) =>
    grant(count, { expires_in: 0, refresh_token: `r${count}` })
  );
  const offers = [];
  const first = Promise.withResolvers();
  const token = oauth2({
    ...tokens.options,
    onRefreshToken: (value) => offers.push(value) === 1 && first.promise,
  });
  const waiting = token();
  await until(() => offers.length === 1);
  assert.equal(await token(), "t2");
  assert.deepEqual(offers, ["r1", "r2"]);
  // Should it end after all, it may have overwritten the newer token.
  first.resolve();
  await waiting;
  assert.deepEqual(offers, ["r1", "r2", "r2"]);
});

Deno.test("A token that the mail server refuses is replaced once", async () => {
  for (const mechanisms of [["XOAUTH2"], ["OAUTHBEARER", "XOAUTH2"]]) {
    for (const [valid, code] of [["t2", undefined], ["t3", 535]]) {
      await using tokens = endpoint();
      let logins = 0;
      await using server = await TestServer.start({
        tls: false,
        accessToken: valid,
        mechanisms,
        // A connection that began with the second token would rightly ask for a third.
        async reply(command) {
          if (!command.startsWith("AUTH")) return;
          logins++;
          await until(() => logins >= 3);
        },
      });
      const token = oauth2(tokens.options);
      await token();
      await using client = new SmtpClient({
        ...server.options,
        accessToken: async () => await token(),
      });
      const outcomes = await Promise.all(
        [1, 2, 3].map(() => client.send(MESSAGE).catch((error) => error)),
      );
      assert.deepEqual(outcomes.map((it) => it.code), [code, code, code]);
      assert.equal(tokens.requests.length, 2);
    }
  }
});

slow.test("A server's fault after it refused a token is not blamed on the next token", async () => {
  for (const [second, expected] of [[HANG_UP, "XOAUTH2"], [SILENCE, true]]) {
    const replies = ["535 Expired", second, "235 OK"];
    using clock = crawlingClock();
    await using server = await replyingServer({
      AUTH() {
        if (replies[0] === SILENCE) clock.hurry();
        return replies.shift();
      },
    }, ["AUTH XOAUTH2"]);
    await using client = new SmtpClient({
      ...server.options,
      username: "jo",
      accessToken: () => crypto.randomUUID(),
      timeout: 500,
    });
    const { mechanism, retryable } = await client.verify().catch((it) => it);
    assert.equal(mechanism ?? retryable, expected);
  }
});

Deno.test("An outage while a refused token is replaced is temporary", async () => {
  await using tokens = endpoint((n) => n === 1 ? grant(n) : refusal(503));
  await using server = await TestServer.start({ tls: false, accessToken: "t" });
  await using client = new SmtpClient({
    ...server.options,
    accessToken: oauth2(tokens.options),
  });
  await assert.rejects(client.verify(), { retryable: true, message: /503/ });
});

Deno.test("oauth2() tells an outage from a refusal, and names the cure", async () => {
  const expired = { error_description: "AADSTS7000222: The keys are expired" };
  const endless = new ReadableStream({
    pull: (stream) => stream.enqueue(new Uint8Array(65536).fill(32)),
  });
  for (
    const [response, retryable, pattern] of [
      [new Response("<h1>Down</h1>", { status: 502 }), true, /HTTP 502/],
      [new Response(null, { status: 429 }), true, /HTTP 429/],
      [refusal(400, "temporarily_unavailable"), true, /temporarily_unav/],
      [refusal(400, "invalid_grant"), false, /invalid_grant.*"refreshToken"/],
      [refusal(200, "invalid_grant"), false, /invalid_grant/],
      [refusal(401, "invalid_client", expired), false, /7000222.*"clientSec/],
      [refusal(400, "invalid_scope"), false, /"scope"/],
      [refusal(400, "unsupported_grant_type"), false, /"refreshToken"/],
      [refusal(404, { code: 404 }), false, /HTTP 404: check "tokenUrl"/],
      [new Response("<h1>Sign in</h1>"), false, /no bearer token/],
      [Response.json(null), false, /no bearer token/],
      [grant(1, { token_type: "mac" }), false, /no bearer token/],
      [grant(1, { access_token: "t\r\nRSET" }), false, /no bearer token/],
      [new Response(endless), false, /no bearer token/],
    ]
  ) {
    await using tokens = endpoint(() => response);
    const error = await failure(tokens.options);
    assert.match(error.message, pattern);
    assert.equal(error.retryable, retryable, error.message);
  }
});

Deno.test("oauth2() shows no secret, even if the endpoint echoes it", async () => {
  for (const status of [200, 400, 500]) {
    for (
      const echo of [
        ({ body }) => new Response(body, { status }),
        ({ form }) => refusal(status, form.refresh_token),
        ({ body }) =>
          refusal(status, "invalid_client", {
            error_description: `${body} ${btoa(SECRET)} ${SECRET.slice(0, 5)}`,
          }),
      ]
    ) {
      await using tokens = endpoint((_, request) => echo(request));
      await failure(tokens.options);
      const shown = Deno.inspect(oauth2(tokens.options), { showHidden: true });
      assert.doesNotMatch(shown, /s3cr|r3fresh/);
    }
  }
});

Deno.test("oauth2() follows no redirect", async () => {
  await using other = endpoint();
  await using tokens = endpoint(() =>
    Response.redirect(other.options.tokenUrl, 307)
  );
  const error = await failure(tokens.options);
  assert.match(error.message, /HTTP 307: redirects are not followed/);
  assert.equal(error.retryable, false);
  assert.deepEqual(other.requests, []);
});

slow.test("oauth2() takes a stall or a hang-up for an outage", async () => {
  const head = "HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\n{";
  for (const stalls of [true, false]) {
    for (const start of ["", head]) {
      const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
      using timers = heldTimers();
      const failing = failure({
        tokenUrl: `http://127.0.0.1:${listener.addr.port}/?key=s3cr`,
        clientId: "app",
        clientSecret: SECRET,
        timeout: stalls ? 300 : undefined,
      });
      using socket = await listener.accept();
      // After a hang-up, the fetch of Deno 2.9.0 connects once more.
      listener.close();
      await socket.read(new Uint8Array(4096));
      await socket.write(new TextEncoder().encode(start));
      if (stalls) timers.release();
      else await socket.closeWrite();
      const { retryable, message } = await failing;
      assert.equal(retryable, true);
      assert.match(message, stalls ? /timed out after 300 ms/ : /connection/i);
    }
  }
});

Deno.test("oauth2() names the flag that it lacks", async () => {
  await using tokens = endpoint();
  const module = import.meta.resolve("../../smtp/oauth2.ts");
  const program = `import { oauth2 } from "${module}";
    const error = await oauth2(${
    JSON.stringify(tokens.options)
  })().catch((e) => e);
    console.log(String(error.retryable), error.message);`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--no-prompt",
      `--allow-read=${import.meta.dirname}/../..`,
      `data:text/javascript,${encodeURIComponent(program)}`,
    ],
  }).output();
  assert.match(
    new TextDecoder().decode(stdout),
    /^false .* add 127\.0\.0\.1:\d+ to --allow-net/,
  );
});

Deno.test("oauth2() checks its options at once, without quoting them", () => {
  const options = {
    tokenUrl: "https://a.test/",
    clientId: "app",
    clientSecret: SECRET,
  };
  for (const host of ["localhost:1", "127.0.0.2", "[::1]"]) {
    oauth2({ ...options, tokenUrl: `http://${host}/` });
  }
  for (
    const [change, type, pattern] of [
      [{ tokenUrl: undefined }, TypeError, /without "tokenUrl"/],
      [{ clientId: undefined }, TypeError, /without "clientId"/],
      [{ clientSecret: "" }, TypeError, /"clientSecret" or "refreshToken"/],
      [{ clientSecret: [SECRET] }, TypeError, /an Array as "clientSecret"/],
      [
        { refresh_token: REFRESH },
        TypeError,
        /use "refreshToken"/,
      ],
      [{ onRefreshToken: REFRESH }, TypeError, /pass a function/],
      [{ timeout: "1" }, TypeError, /pass a number/],
      [{ timeout: NaN }, RangeError, /at least 1/],
      [{ tokenUrl: SECRET }, SyntaxError, /a whole URL/],
      [{ tokenUrl: "http://a.test/" }, RangeError, /unencrypted/],
      [{ tokenUrl: "http://127.0.0.1.a.test/" }, RangeError, /unencrypted/],
      [{ tokenUrl: "ftp://localhost/" }, RangeError, /unencrypted/],
      [{ tokenUrl: "https://app:s3cr@a.test/" }, RangeError, /inside/],
    ]
  ) {
    assert.throws(
      () => oauth2({ ...options, ...change }),
      (error) =>
        error instanceof type && pattern.test(error.message) &&
        !/s3cr|r3fresh/.test(error.message),
    );
  }
});
