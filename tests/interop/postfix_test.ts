// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sendMessage } from "../../smtp/mod.ts";
import { Postfix } from "./postfix.ts";
import { MECHANISMS, SMALL_SIZE_LIMIT } from "./postfix_config.ts";
import { readMail } from "./read_mail.ts";
import { createCertificates } from "../../smtp/server/certificates.ts";
import { run } from "./programs.ts";

const MESSAGE = {
  from: "Ada Lovelace <ada@a.test>",
  to: "bo@b.test",
  subject: "Hello",
  text: "One\n.\n..Two\n",
};

const PARTLY_REFUSED = { ...MESSAGE, to: "bo@b.test, refused@b.test" };

/** A program that a user might write, given a message and options as JSON. */
const SCRIPT = `
  import { sendMessage } from "${import.meta.resolve("../../smtp/mod.ts")}";
  const [message, options] = Deno.args.map((json) => JSON.parse(json));
  console.log((await sendMessage(message, options)).sent);
`;

function textOf(base64: string | null | undefined): string {
  const bytes = Buffer.from(base64 ?? "", "base64");
  return new TextDecoder().decode(bytes).replaceAll("\r\n", "\n");
}

Deno.test("sendMessage() with Postfix", async (t) => {
  await using postfix = await Postfix.start();

  for (const mechanism of MECHANISMS) {
    await t.step(`logs in by ${mechanism} alone`, async () => {
      await sendMessage(MESSAGE, postfix.options(mechanism));
      const [delivery] = await postfix.delivered(1);
      assert.match(delivery!.received, /Authenticated sender: ada/);
    });

    await t.step(`fails ${mechanism} with a wrong password`, async () => {
      const options = { ...postfix.options(mechanism), password: "wrong" };
      await assert.rejects(sendMessage(MESSAGE, options), {
        name: "SmtpError",
        code: 535,
        retryable: false,
        maybeSent: false,
      });
      assert.deepEqual(await postfix.delivered(0), []);
    });
  }

  await t.step("takes the strongest mechanism of all", async () => {
    await sendMessage(MESSAGE, postfix.options("anyMechanism"));
    await postfix.delivered(1);
    const logins = (await postfix.log()).match(/(?<=sasl_method=)[\w-]+/g);
    assert.equal(logins?.at(-1), "SCRAM-SHA-256");
  });

  for (const port of ["plain", "implicit"] as const) {
    await t.step(`delivers intact over TLS on the port ${port}`, async () => {
      const result = await sendMessage(MESSAGE, postfix.options(port));
      const deliveries = await postfix.delivered(1);
      assert.equal(result.sent, true);
      assert.equal(deliveries[0]?.originator, "ada@a.test");
      assert.equal(deliveries[0]?.recipient, "bo@b.test");
      assert.match(deliveries[0]!.received, /using TLS/);
      const [mail] = await readMail(deliveries);
      assert.deepEqual(mail?.defects, []);
      assert.equal(textOf(mail?.content), MESSAGE.text);
    });
  }

  await t.step("leaves STARTTLS alone with useTls: false", async () => {
    await sendMessage(MESSAGE, { ...postfix.options(), useTls: false });
    const [delivery] = await postfix.delivered(1);
    assert.doesNotMatch(delivery!.received, /using TLS/);
  });

  for (const port of ["plain", "implicit"] as const) {
    await t.step(`distrusts an unknown root on the port ${port}`, async () => {
      const options = { ...postfix.options(port), caCerts: [] };
      await assert.rejects(sendMessage(MESSAGE, options), {
        name: "SmtpError",
        message: /caCerts/,
      });
      assert.deepEqual(await postfix.delivered(0), []);
    });
  }

  for (const port of ["plain", "noTls"] as const) {
    await t.step(`sends to all or none on the port ${port}`, async () => {
      const result = await sendMessage(PARTLY_REFUSED, postfix.options(port));
      assert.equal(result.sent, false);
      assert.deepEqual(
        result.rejected.map((it) => [it.address, it.code, it.enhancedCode]),
        [["refused@b.test", 550, "5.1.1"]],
      );
      assert.deepEqual(await postfix.delivered(0), []);
    });

    await t.step(`sends to atLeastOne on the port ${port}`, async () => {
      const options = { ...postfix.options(port), atLeastOne: true };
      const result = await sendMessage(PARTLY_REFUSED, options);
      const [delivery] = await postfix.delivered(1);
      assert.equal(result.sent, true);
      assert.deepEqual(result.accepted, ["bo@b.test"]);
      assert.equal(result.rejected[0]?.address, "refused@b.test");
      assert.equal(delivery?.recipient, "bo@b.test");

      const allRefused = { ...MESSAGE, to: "refused@b.test" };
      assert.equal((await sendMessage(allRefused, options)).sent, false);
      assert.deepEqual(await postfix.delivered(0), []);
    });
  }

  await t.step("presents a client certificate", async () => {
    const options = postfix.options("implicit");
    const { cert, key } = await createCertificates();
    await sendMessage(MESSAGE, { ...options, cert, key });
    const [delivery] = await postfix.delivered(1);
    assert.match(delivery!.received, /Client CN "localhost"/);
  });

  await t.step("keeps Bcc off the wire", async () => {
    await sendMessage({ ...MESSAGE, bcc: "hidden@c.test" }, postfix.options());
    const deliveries = await postfix.delivered(2);
    assert.deepEqual(deliveries.map(({ recipient }) => recipient), [
      "bo@b.test",
      "hidden@c.test",
    ]);
    for (const { raw } of deliveries) {
      assert.doesNotMatch(new TextDecoder().decode(raw), /^bcc:|hidden/im);
    }
  });

  await t.step("sends from the null sender", async () => {
    await sendMessage(MESSAGE, { ...postfix.options(), originator: "" });
    const deliveries = await postfix.delivered(1);
    const [mail] = await readMail(deliveries);
    assert.equal(deliveries[0]?.originator, "");
    assert.equal(mail?.addresses.from?.[0]?.address, "ada@a.test");
  });

  await t.step("fails a message over the size limit", async () => {
    const large = { ...MESSAGE, text: "word ".repeat(SMALL_SIZE_LIMIT) };
    await assert.rejects(sendMessage(large, postfix.options("small")), {
      name: "SmtpError",
      retryable: false,
      maybeSent: false,
    });
    assert.deepEqual(await postfix.delivered(0), []);
  });

  await t.step("needs no permission but --allow-net", async () => {
    const message = {
      from: '"Roe, Zoë" <zoe@a.test>',
      to: "李雷 <li@b.test>",
      subject: "Grüße aus 世界 🌍",
      text: "Schöne Grüße\n",
      html: "<p>Schöne Grüße</p>\n",
    };
    const options = postfix.options("anyMechanism");
    // To start TLS, Deno 2.1 wants the host allowed on every port.
    const port = Deno.version.deno.startsWith("2.1.")
      ? ""
      : `:${options.ports}`;
    const output = await run(Deno.execPath(), [
      "run",
      "--no-prompt",
      `--allow-net=${options.servers}${port}`,
      "-",
      JSON.stringify(message),
      JSON.stringify(options),
    ], { stdin: SCRIPT, env: { NO_COLOR: "1" } });
    const deliveries = await postfix.delivered(1);
    assert.equal(output, "true\n");
    assert.match(deliveries[0]!.received, /using TLS.*Authenticated sender/s);

    const [mail] = await readMail(deliveries);
    assert.deepEqual(mail?.defects, []);
    assert.deepEqual(mail?.addresses, {
      from: [{ name: "Roe, Zoë", address: "zoe@a.test" }],
      to: [{ name: "李雷", address: "li@b.test" }],
    });
    assert.equal(new Map(mail?.headers).get("Subject"), message.subject);
    assert.deepEqual(
      mail?.parts.map(({ type, content }) => [type, textOf(content)]),
      [["text/plain", message.text], ["text/html", message.html]],
    );
  });
});
