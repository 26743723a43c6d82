// Runs pick's --preview command. The line is an argument, never shell text.

import type { Previewer } from "../../term/select.ts";
import { Fields, isRanges } from "./fields.ts";
import { UsageError } from "./flags.ts";
import { bytesOf } from "./lines.ts";

const OUTPUT_LIMIT = 1 << 16;

/** A placeholder, perhaps escaped, or else whatever changes how the shell quotes. */
const TOKEN_REGEXP = /\\?\{(q|\+?[-\d.,]*)\}|\$\(|[^]/g;

/**
 * Runs the command in `$0`. Its arguments come as octal escapes, since Deno can
 * pass only UTF-8. A watcher kills the whole process group when its stdin
 * closes, which happens however pick ends.
 */
const LAUNCHER = `exec 3<&0 </dev/null 2>&1
(read _ <&3; kill -s KILL -- -$$) >/dev/null 2>&1 &
for word do
  shift
  case $word in *\\\\*) word=$(printf %b. "$word"); word=\${word%.};; esac
  set -- "$@" "$word"
done
exec sh -c "$0" sh "$@" 3<&-`;

/** Makes a `preview` for `select` of a shell command with fzf's placeholders. */
export function previewBy(
  command: string,
  { fields = new Fields(), plain = String }: {
    fields?: Fields;
    plain?(line: string): string;
  } = {},
): Previewer<string> {
  const { state } = Deno.permissions.querySync({ name: "run", command: "sh" });
  if (state !== "granted") {
    throw new UsageError("--preview needs Deno's --allow-run=sh");
  }
  return async (line, list) => {
    const { signal } = list;
    signal.throwIfAborted();
    const { script, words } = compile(command, (placeholder) => {
      if (placeholder === "q") return [list.query ?? ""];
      const ranges = placeholder.replace("+", "");
      if (ranges && !isRanges(ranges)) return undefined;
      const marked = ranges === placeholder ? [] : list.marked ?? [];
      return (marked.length > 0 ? marked : [line]).map((line) => plain(line))
        .map((line) => ranges ? fields.word(line, ranges) : line);
    });
    const child = new Deno.Command("sh", {
      args: ["-c", LAUNCHER, script, ...words.map(escapeWord)],
      stdin: "piped",
      stdout: "piped",
      stderr: "null",
      // A session of its own has no terminal to read keys from, or to draw on.
      detached: true,
      signal,
    }).spawn();
    const reader = child.stdout.getReader();
    const stop = () => reader.cancel();
    signal.addEventListener("abort", stop);
    try {
      const decoder = new TextDecoder();
      let text = "";
      while (text.length < OUTPUT_LIMIT) {
        const { value } = await reader.read();
        if (!value) break;
        text += decoder.decode(value, { stream: true });
      }
      return text.slice(0, OUTPUT_LIMIT);
    } finally {
      signal.removeEventListener("abort", stop);
      await Promise.all([stop(), child.stdin.close(), child.status]);
    }
  };
}

/** Turns each placeholder into a parameter for each word that it stands for. One that `expand` does not know stays. */
function compile(
  command: string,
  expand: (placeholder: string) => string[] | undefined,
): { script: string; words: string[] } {
  const words: string[] = [];
  /** The quotes and brackets that are open. */
  const open: string[] = [];
  let isEscaped = false;
  const script = command.replace(
    TOKEN_REGEXP,
    (token, placeholder?: string) => {
      const within = open.at(-1);
      if (isEscaped) isEscaped = false;
      else if (placeholder !== undefined) {
        if (token.startsWith("\\")) return token.slice(1);
        const word = expand(placeholder)?.map((text) => {
          const n = words.push(text);
          // This form is one word both within double quotes and outside them.
          return `\${${n}+"\${${n}}"}`;
        }).join(" ");
        if (word !== undefined) return within === "'" ? `'${word}'` : word;
      } else if (token === within) open.pop();
      else if (within === "'") return token;
      else if (token === "\\") isEscaped = true;
      else if (token === "$(" || (token === "(" && within !== '"')) {
        open.push(")");
      } else if (token === '"' || token === "`") open.push(token);
      else if (token === "'" && within !== '"') open.push(token);
      return token;
    },
  );
  return { script, words };
}

function escapeWord(word: string): string {
  return Array.from(
    bytesOf(word),
    (byte) =>
      byte === 0 || byte === 0x5c || byte > 0x7f
        ? `\\0${byte.toString(8).padStart(3, "0")}`
        : String.fromCharCode(byte),
  ).join("");
}
