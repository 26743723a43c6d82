// Invitations to a meeting (RFC 5546).

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { letter } from "./body.ts";

const PEOPLE = {
  from: "Priya Nair <priya@example.com>",
  to: "Kim Osei <kim@example.org>",
};

function request(uid: string, summary: string, location: string): string {
  return [
    "BEGIN:VCALENDAR",
    "VERSION:2.0",
    "PRODID:-//Quayside Gallery//Rota//EN",
    "METHOD:REQUEST",
    "BEGIN:VEVENT",
    `UID:${uid}@example.com`,
    "SEQUENCE:0",
    "DTSTAMP:20260302T090000Z",
    "DTSTART:20300314T100000Z",
    "DTEND:20300314T110000Z",
    `SUMMARY:${summary}`,
    `LOCATION:${location}`,
    "STATUS:CONFIRMED",
    "ORGANIZER;CN=Priya Nair:mailto:priya@example.com",
    "ATTENDEE;CN=Kim Osei;ROLE=REQ-PARTICIPANT;PARTSTAT=NEEDS-ACTION;RSVP=TRUE:",
    " mailto:kim@example.org",
    "END:VEVENT",
    "END:VCALENDAR",
    "",
  ].join("\r\n");
}

export const INVITATIONS: Record<string, PlainMessage> = {
  "invitation-alone": {
    ...PEOPLE,
    subject: "Invitation: Rota for April",
    calendar: request("rota-april", "Rota for April", "Back office"),
  },
  "invitation": {
    ...PEOPLE,
    ...letter("en", "Invitation: Planning the summer exhibition", [
      "Hello Kim,",
      "Could you join us for an hour on 14 March at ten? We need to settle which rooms the summer exhibition gets. I have booked the big table in the café.",
      "Priya",
    ]),
    calendar: request("summer", "Planning the summer exhibition", "Café"),
  },
};
