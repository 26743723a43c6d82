// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { generateKeyPairSync } from "node:crypto";
import { MimePart, sendMessage } from "../../smtp/mod.ts";
import { Random } from "../random.ts";
import { randomBody, randomLine, withLf } from "../smtp/random_text.ts";
import { Postfix } from "./postfix.ts";
import { readMail } from "./read_mail.ts";
import { requireProgram, run } from "./programs.ts";

const COUNT = 150;
const IMAGES = '<img src="cid:image0@a.test"><img src="cid:image2@a.test">';

/**
 * The `name` that old programs read is an encoded word in quotes. RFC 2047 has no
 * such form, so Python notes it while decoding it; no other defect is let through.
 */
const NAME_FALLBACK =
  /^Content-Type: .*'(?:encoded word inside quoted string|missing trailing whitespace after encoded-word)'/;

const recipient = (i) => `r${String(i).padStart(4, "0")}@b.test`;

/** Python strips white space from the ends of names, and quotes from those of file names. */
const randomName = (random, longest) =>
  `n${randomLine(random, longest).replace(/\s+/g, " ")}n`;

/** Python wrongly keeps the space between two encoded words of a display name. */
const squeezed = ({ name, address }) => ({
  name: name.replaceAll(" ", ""),
  address,
});

function randomPlain(random) {
  const mailbox = (i) => ({
    name: randomName(random, 30),
    address: random.pick([
      `m${i}@c.test`,
      `"m ${i}"@c.test`,
      `m+${i}@[192.0.2.1]`,
    ]),
  });
  const attachments = random.list(0, 3, (i) => ({
    filename: randomName(random, 80),
    content: random.bytes(random.pick([0, 1, 56, 57, 58, 3000, 58_369])),
    cid: random.chance(0.3) ? `image${i}@a.test` : undefined,
  }));
  const message = {
    from: { name: randomName(random, 30), address: "jo@a.test" },
    to: random.list(1, 5, mailbox),
    subject: randomLine(random),
    headers: { "X-Note": randomLine(random) },
    text: randomBody(random),
    html: random.chance(0.5)
      ? `${randomBody(random)}${random.pick(["", IMAGES])}`
      : undefined,
    attachments,
  };
  const html = message.html?.trim() ? message.html : undefined;
  const inline = (file) => file.cid && html?.includes(`cid:${file.cid}`);
  const leaves = [
    ...html && !message.text.trim() ? [] : [withLf(message.text)],
    ...html ? [withLf(html)] : [],
    ...[...attachments.filter(inline), ...attachments.filter((f) => !inline(f))]
      .map((
        { filename, content, cid },
      ) => [
        filename,
        filename,
        cid ?? null,
        Buffer.from(content).toString("base64"),
      ]),
  ];
  return {
    message,
    check(mail) {
      const headers = new Map(mail.headers);
      assert.equal(headers.get("Subject"), message.subject.trim());
      assert.equal(headers.get("X-Note"), message.headers["X-Note"].trim());
      assert.deepEqual(mail.addresses.from.map(squeezed), [
        squeezed(message.from),
      ]);
      assert.deepEqual(
        mail.addresses.to.map(squeezed),
        message.to.map(squeezed),
      );
      assert.deepEqual(leavesOf(mail), leaves);
    },
  };
}

function leavesOf(part) {
  if (part.content === null) return part.parts.flatMap(leavesOf);
  return part.disposition
    ? [[part.filename, part.params.name, part.cid, part.content]]
    : [textOf(part)];
}

function randomTree(random, depth = 0) {
  if (depth < 4 && random.chance(0.6)) {
    const children = random.list(1, 3, () => randomTree(random, depth + 1));
    const type = `multipart/${
      random.pick(["mixed", "alternative", "related"])
    }`;
    const message = new MimePart({
      type,
      parts: children.map((c) => c.message),
    });
    return {
      message,
      check(part) {
        assert.deepEqual([part.type, part.parts.length], [
          type,
          children.length,
        ]);
        children.forEach((child, i) => child.check(part.parts[i]));
      },
    };
  }
  const text = randomBody(random);
  const bytes = random.bytes(random.int(0, 200));
  return random.pick([{
    message: new MimePart({ type: "text/plain", body: text }),
    check: (part) => assert.equal(textOf(part), withLf(text)),
  }, {
    message: new MimePart({ type: "image/png", body: bytes }),
    check: (part) =>
      assert.equal(part.content, Buffer.from(bytes).toString("base64")),
  }]);
}

function textOf(part) {
  return withLf(Buffer.from(part.content, "base64").toString());
}

function makeKeys() {
  const rsa = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const ed = generateKeyPairSync("ed25519");
  const der = ({ publicKey }) =>
    publicKey.export({ type: "spki", format: "der" });
  const key = (selector, { privateKey }, type) => ({
    domain: "a.test",
    selector,
    privateKey: privateKey.export({ type, format: "pem" }),
  });
  return {
    dkim: [
      key("rsa", rsa, "pkcs1"),
      { ...key("rsa", rsa, "pkcs8"), headers: ["subject", "x-note"] },
      key("ed", ed, "pkcs8"),
    ],
    records: {
      "rsa._domainkey.a.test": `v=DKIM1; k=rsa; p=${
        der(rsa).toString("base64")
      }`,
      "ed._domainkey.a.test": `v=DKIM1; k=ed25519; p=${
        der(ed).subarray(-32).toString("base64")
      }`,
    },
  };
}

async function verifyDkim(records, raws) {
  const python = requireProgram("/usr/bin/python3", "python3");
  const script = `${import.meta.dirname}/verify_dkim.py`;
  const messages = raws.map((raw) => Buffer.from(raw).toString("base64"));
  return JSON.parse(
    await run(python, [script], {
      stdin: JSON.stringify({ records, messages }),
    }),
  );
}

Deno.test("messages through Postfix", async (t) => {
  await using postfix = await Postfix.start();
  const { dkim, records } = makeKeys();

  for (
    const [seed, port, make] of [[1, "plain", randomPlain], [
      2,
      "noTls",
      randomPlain,
    ], [3, "plain", randomTree]]
  ) {
    await t.step(
      `${make.name} to the ${port} port reads back equal and verifies`,
      async () => {
        const random = new Random(seed);
        const cases = Array.from({ length: COUNT }, () => make(random));
        const options = {
          ...postfix.options(port),
          useTls: false,
          originator: "jo@a.test",
          dkim,
        };
        for (const [i, { message }] of cases.entries()) {
          await sendMessage(message, { ...options, recipients: recipient(i) });
        }
        const deliveries = await postfix.delivered(COUNT);
        for (const [i, mail] of (await readMail(deliveries)).entries()) {
          assert.deepEqual(
            mail.defects.filter((d) => !NAME_FALLBACK.test(d)),
            [],
          );
          cases[i].check(mail);
        }
        const verdicts = await verifyDkim(
          records,
          deliveries.map(({ raw }) => raw),
        );
        assert.deepEqual(verdicts, Array(COUNT).fill([true, true, true]));
      },
    );
  }

  await t.step(
    "raw 8-bit mail arrives as it was, signed, and a change shows",
    async () => {
      const text =
        "From: J\xf6 <jo@a.test>\nTo: kim@b.test\nBcc: b@b.test,\n c@b.test\n\n.\n\xe4 \t\n\n";
      const raw = new Blob([Buffer.from(text, "latin1")]).stream();
      await sendMessage({ raw }, {
        ...postfix.options(),
        readHeaders: true,
        dkim,
      });
      const [delivery] = await postfix.delivered(3);
      const arrived = Buffer.from(delivery.raw).toString("latin1");
      assert(withLf(arrived).endsWith(text.replace(/Bcc.*\n.*\n/, "")));
      const changed = Buffer.from(arrived.replace("\xe4", "a"), "latin1");
      assert.deepEqual(await verifyDkim(records, [delivery.raw, changed]), [
        [true, true, true],
        [false, false, false],
      ]);
    },
  );

  await t.step(
    "an invitation and a forwarded message keep their types",
    async () => {
      const calendar =
        "BEGIN:VCALENDAR\r\nMETHOD:REQUEST\r\nX-NAME:Grüße\r\nEND:VCALENDAR\r\n";
      const old =
        "Subject: Old\nContent-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: 8bit\n\nGrüße\n";
      await sendMessage({
        from: "jo@a.test",
        to: "kim@b.test",
        text: "See you",
        calendar,
        attachments: [{ filename: "old.eml", content: old }],
      }, postfix.options());
      const [{ defects, parts: [versions, forwarded] }] = await readMail(
        await postfix.delivered(1),
      );
      assert.deepEqual(defects, []);
      const invitation = versions.parts[1];
      assert.deepEqual([invitation.type, invitation.params.method], [
        "text/calendar",
        "REQUEST",
      ]);
      assert.equal(textOf(invitation), withLf(calendar));
      assert.deepEqual([forwarded.type, textOf(forwarded.parts[0])], [
        "message/rfc822",
        "Grüße\n",
      ]);
    },
  );

  await t.step("international addresses and DSN are accepted", async () => {
    const result = await sendMessage({
      from: "jo@a.test",
      to: "Jö <jö@bücher.test>",
    }, {
      ...postfix.options(),
      dsn: { notify: "never", return: "headers", envelopeId: "a=1" },
    });
    assert.deepEqual(result.accepted, ["jö@xn--bcher-kva.test"]);
    const [mail] = await readMail(await postfix.delivered(1));
    assert.deepEqual(mail.addresses.to, [{
      name: "Jö",
      address: "jö@xn--bcher-kva.test",
    }]);
  });
});
