// Opens the paged file in the user's editor.

import type { PageHandle } from "../../term/page.ts";
import { suspend } from "../../term/suspend.ts";

/**
 * The variable is shell text, as it is for git, so it may hold flags. The line
 * and the file stay arguments. Reading it here needs no `--allow-env`.
 */
const SCRIPT = 'eval "${VISUAL:-${EDITOR:-vi}}" \'"$@"\' </dev/tty';
/** The status of a shell that cannot find a command. */
const NOT_FOUND = 127;

/** Edits `path` at the top line in view, then shows it anew; or says why it cannot. */
export async function edit(path: string, pager: PageHandle): Promise<void> {
  const refuse = (reason: string) => pager.notify(`Cannot edit: ${reason}`);
  try {
    if (path === "-" || !Deno.statSync(path).isFile) {
      return refuse("it is not a file");
    }
    const run = Deno.permissions.querySync({ name: "run", command: "sh" });
    if (run.state !== "granted") return refuse("run page with --allow-run");
    const { line } = pager;
    // A name that starts with - or + would be an option to the editor.
    const file = /^[-+]/.test(path) ? `./${path}` : path;
    const editor = new Deno.Command("sh", {
      args: ["-c", SCRIPT, "page", `+${line}`, file],
    });
    const { code } = await suspend(() => editor.spawn().status);
    if (code === NOT_FOUND) return refuse("set VISUAL or EDITOR to an editor");
    pager.reload();
    pager.goTo(line);
    if (code !== 0) pager.notify(`The editor ended with status ${code}`);
  } catch (error) {
    refuse((error as Error).message);
  }
}
