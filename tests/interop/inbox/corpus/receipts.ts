// Receipts, invoices and notices of dispatch.

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { letter, toText } from "./body.ts";
import { pdf } from "./files.ts";

export const RECEIPTS: Record<string, PlainMessage> = {
  "receipt": {
    from: { name: "Joe's Books", address: "orders@example.com" },
    to: { name: "J. R. Hartley", address: "hartley@example.org" },
    replyTo: { name: "Joe's Front Desk", address: "desk@example.com" },
    ...letter("en", "Receipt for order 20417", [
      "Thank you for your order, Mr Hartley.",
      "Chalk Streams in Winter, hardback: £18.50\nPostage: £2.90\nTotal: £21.40",
      "We will wrap the book today and post it tomorrow morning.",
      { label: "See the order", url: "https://example.com/orders/20417" },
    ]),
  },
  "receipt-rulers": {
    from: { name: "Fenwick & Daughters (Bakery)", address: "till@example.com" },
    to: { name: "Osei, Kim", address: "kim@example.org" },
    subject: "Receipt from the bakery",
    text: [
      "Thank you for calling in.",
      "=".repeat(40),
      "Rye loaf          3.80",
      "Two cheese scones 4.20",
      "=".repeat(40),
      "Paid by card      8.00",
    ].join("\n"),
  },
  "dispatch-trailing-space": {
    from: { name: "Joe's Books", address: "orders@example.com" },
    to: { name: "Siobhan O'Neill", address: "siobhan@example.org" },
    subject: "Your parcel is on its way ",
    text: toText([
      "Hello Siobhan,",
      "Your two books left the shop this afternoon, and should reach you on Thursday. The parcel fits through a letterbox.",
      "Joe",
    ]),
  },
  "invoice-fr": {
    from: { name: "L'Atelier du Vélo", address: "factures@example.com" },
    to: "Hélène Moreau <helene@example.org>",
    ...letter("fr", "Votre facture de février pour la révision du vélo", [
      "Bonjour Madame Moreau,",
      "Votre vélo est prêt. Nous avons changé la chaîne et réglé les freins. La facture de 64,00 € est jointe à ce message.",
      "À bientôt,\nL'équipe de l'atelier",
    ]),
    attachments: [{
      filename: "Facture février n° 118.pdf",
      content: pdf(["Facture 118", "Chaine et freins : 64,00 EUR"]),
    }],
  },
  "receipt-ja": {
    from: "青葉文具店 <orders@example.com>",
    to: "佐藤 花子 <hanako@example.org>",
    ...letter("ja", "ご注文ありがとうございます（注文番号 5821）", [
      "佐藤 花子 様",
      "このたびは青葉文具店をご利用いただき、ありがとうございます。万年筆一本とノート二冊のご注文を承りました。",
      "合計は 6,380 円です。発送の準備が整いましたら、改めてお知らせいたします。",
      { label: "注文内容を見る", url: "https://example.com/orders/5821" },
    ]),
  },
  "dispatch-zh": {
    from: "青山茶舍 <orders@example.com>",
    to: "王小明 <xiaoming@example.org>",
    subject: "您的订单已发货",
    text: toText([
      "王先生，您好：",
      "您订购的两罐龙井茶已于今天上午寄出，预计三天内送达。茶叶请放在阴凉干燥处保存。",
      "如有问题，请直接回复这封邮件。",
    ]),
  },
  "booking-hi": {
    from: "नीलगिरि अतिथि गृह <booking@example.com>",
    to: "अनीता शर्मा <anita@example.org>",
    ...letter("hi", "आपके कमरे की बुकिंग पक्की हो गई है", [
      "नमस्ते अनीता जी,",
      "हमने आपके लिए बारह मार्च से तीन रातों के लिए एक कमरा रख लिया है। सुबह का नाश्ता किराए में शामिल है।",
      { label: "बुकिंग देखें", url: "https://example.com/booking/903" },
    ]),
  },
};
