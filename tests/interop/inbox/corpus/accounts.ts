// Password resets, codes and alerts.

import type { PlainMessage } from "../../../../smtp/mod.ts";
import { letter, page, toText } from "./body.ts";

export const ACCOUNTS: Record<string, PlainMessage> = {
  "reset": {
    from: "Larkspur Notes <accounts@example.com>",
    to: "Kim Osei <kim@example.org>",
    ...letter("en", "Choose a new password", [
      "Hello Kim,",
      "Somebody asked for a new password for your Larkspur Notes login. If that was you, the link below works for the next hour.",
      { label: "Choose a password", url: "https://example.com/reset/7f3k9q" },
      "If it was not you, there is nothing to do. Your old password still works.",
    ]),
  },
  "reset-long-url": {
    from: "Larkspur Notes <accounts@example.com>",
    to: "Dana Whitlock <dana@example.org>",
    subject: "Your sign-in link",
    text: toText([
      "Hello Dana,",
      {
        label: "Open this address on the device where you want to read:",
        url:
          "https://example.com/session/start?token=c2lnbi1pbi1saW5rLWZvci1kYW5h.4b1d8e07a96c4f25b3d0e6a1c7f9&next=%2Fnotebooks%2Fgarden%2Fspring-planting&locale=en-GB&source=email",
      },
      "It works once, and for fifteen minutes.",
    ]),
  },
  "reset-de": {
    from: "Stadtbücherei Lindenau <konto@example.com>",
    to: "Jürgen Weiß <juergen@example.org>",
    ...letter("de", "Passwort für Ihr Leserkonto zurücksetzen", [
      "Guten Tag Herr Weiß,",
      "Sie möchten das Passwort für Ihr Leserkonto ändern. Der folgende Link ist eine Stunde lang gültig.",
      { label: "Neues Passwort wählen", url: "https://example.com/konto/neu" },
      "Mit freundlichen Grüßen\nIhre Stadtbücherei",
    ]),
  },
  "reset-ru": {
    from: "Библиотека на Садовой <accounts@example.com>",
    to: "Ольга Смирнова <olga@example.org>",
    ...letter("ru", "Восстановление пароля читательского кабинета", [
      "Здравствуйте, Ольга!",
      "Мы получили запрос на смену пароля. Ссылка действует один час.",
      { label: "Задать новый пароль", url: "https://example.com/reset/m2x8" },
      "Если вы не отправляли запрос, просто удалите это письмо.",
    ]),
  },
  "code-ko": {
    from: "한빛 도서관 <accounts@example.com>",
    to: "김민준 <minjun@example.org>",
    subject: "로그인 인증 번호 안내",
    text: toText([
      "김민준 님, 안녕하세요.",
      "요청하신 인증 번호는 482913 입니다. 십 분 안에 입력해 주세요.",
      "직접 요청하지 않으셨다면 이 메일을 무시하셔도 됩니다.",
    ]),
  },
  "welcome-html-only": {
    from: "Larkspur Notes <hello@example.com>",
    to: "kim@example.com",
    subject: "Your first notebook is ready",
    html: page(
      "en",
      "Your first notebook",
      `<h1>Welcome to Larkspur Notes</h1>
<p>We made a notebook for you, with three pages that show how lists,
sketches and reminders work. Change them or throw them away as you like.</p>
<p><a href="https://example.com/notebooks/1">Open the notebook</a></p>
<p>Everything that you write is saved as you type, and is there on your
phone a moment later. A reply to this message reaches our team in Leeds.</p>`,
    ),
  },
  "alert-high": {
    from: "Harbour Monitoring <alerts@example.com>",
    to: "On-call engineer <oncall@example.org>",
    subject: "Disk nearly full on the archive server",
    priority: "high",
    text: toText([
      "The archive volume reached 94% at 03:12 and is still growing.",
      "At this rate it will be full in about five hours. Last night's export did not remove its temporary files.",
    ]),
  },
};
