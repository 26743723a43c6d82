// Invites someone to a meeting, which their mail program offers to add to a calendar.
// Without SMTP_URL the message goes to a TestServer.
//   deno run --allow-net --allow-env=SMTP_URL examples/mail/invitation.ts [FROM] [TO]

import { sendMessage } from "@telex/telex/smtp";
import { TestServer } from "@telex/telex/smtp/testing";

const [from = "jo@example.com", to = "kim@example.com"] = Deno.args;
const url = Deno.env.get("SMTP_URL");
await using test = url ? undefined : await TestServer.start();

function inHours(hours: number): string {
  const time = new Date(Date.now() + hours * 3_600_000);
  return time.toISOString().replace(/[-:]|\.\d+/g, "");
}
const calendar = `BEGIN:VCALENDAR
VERSION:2.0
PRODID:-//Example//Invitation//EN
METHOD:REQUEST
BEGIN:VEVENT
UID:${crypto.randomUUID()}
DTSTAMP:${inHours(0)}
DTSTART:${inHours(24)}
DTEND:${inHours(25)}
SUMMARY:Planning
ORGANIZER:mailto:${from}
ATTENDEE;RSVP=TRUE:mailto:${to}
END:VEVENT
END:VCALENDAR`;

const message = { from, to, subject: "Planning, tomorrow", calendar };
const result = await sendMessage(message, test?.options ?? { url });

if (result.sent) console.log(`Sent ${result.messageId}`);
else console.error("Refused:", result.rejected);

for (const { contentType } of test?.messages[0]?.attachments ?? []) {
  console.log(`Arrived: ${contentType}`);
}
