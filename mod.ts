/**
 * Telex sends email, and shows menus and a pager in the terminal, for Deno
 * programs. It has no dependencies.
 *
 * To see it, run the demo. No mail leaves your machine.
 *
 * ```sh
 * deno run --allow-net=127.0.0.1 jsr:@telex/telex/examples/demo
 * ```
 *
 * ## Send an email
 *
 * {@linkcode sendMessage} is an SMTP client with STARTTLS, OAuth 2, DKIM and
 * attachments. It never resends a mail that may have arrived. For many
 * messages, {@linkcode SmtpClient} keeps a pool of connections.
 *
 * ```ts
 * import { sendMessage } from "@telex/telex/smtp";
 *
 * export async function welcome(to: string): Promise<void> {
 *   const result = await sendMessage(
 *     { from: "shop@example.com", to, subject: "Welcome", text: "Hello!" },
 *     { url: Deno.env.get("SMTP_URL") ?? "" }, // smtp://user:password@host:587
 *   );
 *   if (!result.sent) console.error(result.rejected);
 * }
 * ```
 *
 * ## Ask a question
 *
 * {@linkcode select} shows a list that the user filters by typing, and
 * {@linkcode page} shows a text as `less` does. They need no permission, and
 * restore the terminal after Ctrl+C, SIGTERM or an uncaught error.
 *
 * ```ts
 * import { page, select } from "@telex/telex/term";
 *
 * export async function openLog(): Promise<void> {
 *   const path = await select(["access.log", "error.log"], { message: "Open" });
 *   if (path) await page({ path });
 * }
 * ```
 *
 * ## Modules
 *
 * This module has all of `smtp` and `term`. Import one of those to load less.
 *
 * | Module | Has |
 * | --- | --- |
 * | `@telex/telex/smtp` | `sendMessage`, `SmtpClient`, `renderMessage`, `oauth2` |
 * | `@telex/telex/smtp/idempotency` | Stores that keep a repeated job from sending twice |
 * | `@telex/telex/smtp/testing` | `TestServer`, an SMTP server for your tests |
 * | `@telex/telex/term` | `select`, `multiSelect`, `page`, `Menu`, `Pager`, `Bind` |
 * | `@telex/telex/term/testing` | `FakeTerminal`, a terminal for your tests |
 *
 * The manual begins with [Getting started](./docs/getting-started.md).
 *
 * @module
 */

export * from "./smtp/mod.ts";
export * from "./term/mod.ts";
