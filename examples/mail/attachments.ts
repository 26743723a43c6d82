// Attaches a file, a table made in memory, and an image that shows inside the HTML.
// Without SMTP_URL the message goes to a TestServer.
//   deno run --allow-net --allow-env=SMTP_URL --allow-read examples/mail/attachments.ts [FROM] [TO]

import { sendMessage } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "jo@example.com", to = "kim@example.com"] = Deno.args;
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

const GREEN_DOT =
  "data:image/gif;base64,R0lGODlhAQABAIAAAACAAAAAACwAAAAAAQABAAACAkQBADs=";

const result = await sendMessage({
  from,
  to,
  subject: "Status report",
  text: "All systems work.",
  html: '<img src="cid:status" width="12" height="12"> All systems work.',
  attachments: [
    { path: import.meta.filename }, // This very file.
    { filename: "uptime.csv", content: "service,days\nweb,31\n" },
    { path: GREEN_DOT, filename: "status.gif", cid: "status" },
  ],
}, test?.options ?? { url });

if (result.sent) console.log(`Sent ${result.messageId}`);
else console.error("Refused:", result.rejected);

for (const file of test?.messages[0]?.attachments ?? []) {
  console.log(`Arrived: ${file.filename}, ${file.content.length} bytes`);
}
