import { sendMessage, SmtpClient } from "../../../smtp/mod.ts";
import { letters, measure, workload } from "./workload.ts";

const { pipelining, dkimKey, submission } = workload;

const server = { servers: "127.0.0.1", ports: workload.port };
if (submission) {
  const [message] = letters();
  const options = { ...server, ...submission, useTls: "require" as const };
  await measure(async () => +(await sendMessage(message!, options)).sent);
} else {
  await using client = new SmtpClient({
    ...server,
    useTls: false,
    maxConnections: 1,
    retries: workload.large ? 5 : 0,
    pipelining,
    ...dkimKey &&
      { dkim: { domain: "a.test", selector: "s", privateKey: dkimKey } },
  });
  if (workload.overlapping) {
    const all = [...letters()];
    await measure(async () => {
      const results = await Promise.all(all.map((one) => client.send(one)));
      return results.filter(({ sent }) => sent).length;
    });
  } else {
    await measure(async () => {
      let sent = 0;
      for await (const outcome of client.sendAll(letters())) {
        sent += +outcome.sent;
      }
      return sent;
    });
  }
}
