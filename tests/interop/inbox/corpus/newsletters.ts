// Mail to subscribers, with the fields that large providers ask of it.

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { letter } from "./body.ts";

function listHeaders(list: string): Record<string, string> {
  return {
    "List-Id": `<${list}.example.com>`,
    "List-Unsubscribe": `<https://example.com/leave/${list}/8841>`,
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    "Feedback-ID": `march:${list}:letters:example`,
  };
}

export const NEWSLETTERS: Record<string, PlainMessage> = {
  "newsletter": {
    from: "Millbrook Allotments <letters@example.com>",
    to: "Kim Osei <kim@example.org>",
    headers: {
      ...listHeaders("plots"),
      "List-Unsubscribe": [
        "<mailto:leave@example.com?subject=plots-8841>",
        "<https://example.com/leave/plots/8841>",
      ],
    },
    ...letter(
      "en",
      "March on the plots: the water is back on, the seed swap has a date, and the north gate has a new lock",
      [
        "Hello Kim,",
        "The frost seems to be over, so we turned the water back on last Sunday. If the tap nearest your plot drips, tie a piece of string to it and Martin will bring a washer.",
        "The seed swap is on the second Saturday of the month, in the big shed. Bring whatever you have too much of, and write the year on the packet. Last time we were short of beans and had enough courgettes for the whole county.",
        { label: "See what others bring", url: "https://example.com/swap" },
        "The north gate has a new lock. Your old key fits it, but needs a firm half turn more.",
        { label: "Leave this list", url: "https://example.com/leave/plots" },
      ],
    ),
  },
  "newsletter-emoji": {
    from: "Riverside Runners <letters@example.com>",
    to: "Dana Whitlock <dana@example.org>",
    headers: listHeaders("runners"),
    ...letter("en", "Spring timetable and a new route by the canal 🌱", [
      "Hello Dana 👋",
      "From next week we meet at half past six, while there is still light. Wednesday's group will try the towpath as far as the second lock, which makes it just under eight kilometres 🏃‍♀️",
      { label: "See the map", url: "https://example.com/routes/canal" },
      { label: "Leave this list", url: "https://example.com/leave/runners" },
    ]),
  },
  "newsletter-el": {
    from: "Κινηματογραφική Λέσχη <letters@example.com>",
    to: "Νίκος Παππάς <nikos@example.org>",
    headers: listHeaders("cinema"),
    ...letter("el", "Το πρόγραμμα των προβολών για τον Μάρτιο", [
      "Αγαπητέ Νίκο,",
      "Αυτόν τον μήνα προβάλλουμε τέσσερις ταινίες για τη θάλασσα, κάθε Πέμπτη στις οκτώ. Μετά από κάθε προβολή ακολουθεί συζήτηση στο φουαγιέ.",
      { label: "Δείτε το πρόγραμμα", url: "https://example.com/cinema" },
      { label: "Διαγραφή από τη λίστα", url: "https://example.com/leave" },
    ]),
  },
  "newsletter-ar": {
    from: "نادي القراءة <letters@example.com>",
    to: "ليلى حسن <layla@example.org>",
    headers: listHeaders("readers"),
    ...letter("ar", "كتاب هذا الشهر وموعد اللقاء القادم", [
      "مرحبا ليلى،",
      "اخترنا لهذا الشهر مجموعة قصص قصيرة عن المدن الساحلية. نلتقي يوم السبت الأخير من الشهر في قاعة المكتبة، والدعوة مفتوحة لأصدقائك أيضا.",
      { label: "تفاصيل اللقاء", url: "https://example.com/readers" },
      { label: "إلغاء الاشتراك", url: "https://example.com/leave" },
    ]),
  },
  "digest-low": {
    from: { name: "Tidewater Forum, Weekly", address: "digest@example.com" },
    to: "José Alvarez <jose@example.org>",
    priority: "low",
    headers: listHeaders("digest"),
    ...letter("en", "Three threads that you missed at the café table", [
      "It was a quiet week, with three new threads.",
      { label: "Varnish for a damp shed", url: "https://example.com/t/311" },
      { label: "Sharing a mooring", url: "https://example.com/t/312" },
      { label: "Pictures of the regatta", url: "https://example.com/t/314" },
      "You get this summary every Monday, because you follow the section on wooden boats. You can change that on your profile page.",
    ]),
  },
};
