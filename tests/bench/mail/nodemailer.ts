import nodemailer from "nodemailer";
import { letters, measure, workload } from "./workload.ts";

const { dkimKey, submission } = workload;
const transport = nodemailer.createTransport({
  host: "127.0.0.1",
  port: workload.port,
  ...submission
    ? {
      requireTLS: true,
      tls: { ca: submission.caCerts },
      auth: { user: submission.username, pass: submission.password },
    }
    : { ignoreTLS: true, pool: true, maxConnections: 1, maxMessages: Infinity },
  ...dkimKey &&
    { dkim: { domainName: "a.test", keySelector: "s", privateKey: dkimKey } },
});

async function send(letter: object): Promise<boolean> {
  const { rejected } = await transport.sendMail(letter);
  return rejected.length === 0;
}

if (workload.overlapping) {
  const all = [...letters()];
  await measure(async () =>
    (await Promise.all(all.map(send))).filter(Boolean).length
  );
} else {
  await measure(async () => {
    const queue = letters();
    let sent = 0;
    // A few senders keep its pool's queue filled.
    await Promise.all([1, 2, 3, 4].map(async () => {
      for (const letter of queue) if (await send(letter)) sent++;
    }));
    return sent;
  });
}
transport.close();
