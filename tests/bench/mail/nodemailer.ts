import nodemailer from "nodemailer";
import { letters, measure, workload } from "./workload.ts";

const transport = nodemailer.createTransport({
  host: "127.0.0.1",
  port: workload.port,
  ignoreTLS: true,
  pool: true,
  maxConnections: 1,
  maxMessages: Infinity,
});
const attachments = workload.file ? [{ path: workload.file }] : [];
await measure(async () => {
  const queue = letters();
  let sent = 0;
  // A few senders keep its pool's queue filled.
  await Promise.all([1, 2, 3, 4].map(async () => {
    for (const letter of queue) {
      const { rejected } = await transport.sendMail({ ...letter, attachments });
      if (rejected.length === 0) sent++;
    }
  }));
  return sent;
});
transport.close();
