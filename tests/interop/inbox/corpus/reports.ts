// Reports, with attachments and inline images.

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { letter, page, toMarkup, toText } from "./body.ts";
import { barChart, pdf } from "./files.ts";

const BACKUP_LOG = [
  "02:00:01 backup started",
  "02:04:37 copied 1412 files from the shared drive",
  "02:04:52 checked every copy against its source",
  "02:04:53 backup finished without errors",
  "",
];

const VISITORS = [
  "Hello Priya,",
  "Visits rose through the week, and Saturday was the busiest day since the gallery opened. Most people came for the map room, where the queue reached the stairs at about two o'clock.",
  "The new signs seem to work: the front desk was asked the way half as often as a week ago. The shop ran out of the harbour poster, and more are on order.",
  "Each bar in the chart is one day, from Monday to Saturday. Next week's figures will include the school groups, which we have so far counted apart.",
];

function backupReport(lineEnd: string): PlainMessage {
  return {
    from: "Harbour Monitoring <reports@example.com>",
    to: "Operations <operations@example.org>",
    subject: "Last night's backup succeeded",
    text: "The backup took just under five minutes. Its log is attached.\n",
    attachments: [
      { filename: "backup.txt", content: BACKUP_LOG.join(lineEnd) },
    ],
  };
}

export const REPORTS: Record<string, PlainMessage> = {
  "report-chart": {
    from: "Quayside Gallery <reports@example.com>",
    to: "Priya Nair <priya@example.org>",
    subject: "Visitors in week 11",
    text: toText(VISITORS),
    html: page(
      "en",
      "Visitors in week 11",
      `${toMarkup(VISITORS)}
<p><img src="cid:chart@example.com" width="360" height="200" alt="Visitors by day"></p>`,
    ),
    attachments: [{
      filename: "visitors.png",
      cid: "chart@example.com",
      content: barChart([60, 75, 70, 110, 140, 190]),
    }],
  },
  "report-csv": {
    from: "Quayside Gallery <reports@example.com>",
    to: "Priya Nair <priya@example.org>",
    ...letter("en", "Shop sales in February", [
      "Hello Priya,",
      "February's sales are attached, as a table and as a page to print. Postcards did best again.",
    ]),
    attachments: [
      {
        filename: "sales.csv",
        content: "item,sold\r\npostcard,412\r\nposter,57\r\ncatalogue,23\r\n",
      },
      {
        filename: "Shop sales, February.pdf",
        content: pdf(["Shop sales in February", "Postcards 412", "Posters 57"]),
      },
    ],
  },
  "report-txt-crlf": backupReport("\r\n"),
  "report-txt-lf": backupReport("\n"),
  "report-de": {
    from: {
      name:
        "Wohnungsgenossenschaft Am Mühlgraben e. G., Abteilung für Nebenkosten und Zählerstände",
      address: "abrechnung@example.com",
    },
    to: { name: "Dr. Käthe Böhm", address: "boehm@example.org" },
    subject: "Zählerstände für das erste Quartal",
    text: toText([
      "Sehr geehrte Frau Dr. Böhm,",
      "anbei erhalten Sie die abgelesenen Zählerstände. Bitte prüfen Sie die Werte und melden Sie Abweichungen bis Ende April.",
    ]),
    attachments: [{
      filename: "Zählerstände.csv",
      content: "Raum;Zähler;Stand\nKüche;Wärme;1841\nBad;Wasser;73\n",
    }],
  },
};
