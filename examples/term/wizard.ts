// A setup wizard in German, in its own colour. With no terminal it takes each `fallback`.
//   deno run examples/term/wizard.ts

import { multiSelect, select, type Texts, type Theme } from "@telex/telex/term";

function violet(text: string): string {
  return Deno.noColor ? text : `\x1b[38;5;135m${text}\x1b[39m`;
}
const theme: Theme = { accent: violet, question: "◆", done: violet("◇") };
const texts: Texts = {
  placeholder: "tippen filtert",
  noMatch: "Keine Treffer",
  cancelled: "abgebrochen",
  marked: (count) => `${count} gewählt`,
  more: (counts) => `${counts} weitere`,
  help: ({ multiple }) =>
    `↑↓ bewegen · ${multiple ? "Tab wählen · " : ""}Enter weiter · Esc Abbruch`,
};
const look = { theme, texts, loop: true };

console.log(`\n${violet("●")} Neues Projekt\n`);
const kind = await select([
  { label: "Webdienst", value: "web", description: "Ein Server mit Routen." },
  { label: "Werkzeug", value: "cli", description: "Ein Befehl mit Optionen." },
  { label: "Desktop", value: "app", disabled: "ab Version 2" },
], { ...look, message: "Was soll entstehen?", fallback: "web" });
if (!kind) Deno.exit(1);

console.log();
const parts = await multiSelect([
  { label: "Kern", value: "core", disabled: "immer dabei" },
  { label: "SQLite", value: "sqlite", hint: "eine Datei" },
  { label: "PostgreSQL", value: "pg", hint: "ein Server" },
], {
  ...look,
  message: "Welche Bausteine?",
  initial: ["core"],
  fallback: ["core", "sqlite"],
  validate: (parts) => parts.length < 3 || "Bitte nur eine Datenbank wählen.",
});
if (!parts) Deno.exit(1);

console.log();
const git = await select({ Ja: true, Nein: false }, {
  ...look,
  message: "Git einrichten?",
  fallback: false,
});
if (git === undefined) Deno.exit(1);

console.log(`\n${violet("●")} Fertig: ${JSON.stringify({ kind, parts, git })}`);
