/**
 * GNU screen with its built-in defaults, so with no alternate screen. It is
 * seen through tmux, because its own `hardcopy` is good for ASCII only.
 */

import { requireProgram, run } from "../programs.ts";
import { poll, quote, Tmux } from "../tmux.ts";
import { Shell } from "./shell.ts";
import { DEFAULT_SIZE, type OpenTerminal, toLines } from "./terminal.ts";
import { TmuxTerminal } from "./tmux.ts";

export class GnuScreen extends TmuxTerminal {
  static override async start(size = DEFAULT_SIZE): Promise<OpenTerminal> {
    const screen = requireProgram("screen", "screen");
    await using stack = new AsyncDisposableStack();
    const shell = stack.use(await Shell.prepare());
    const tmux = stack.use(await Tmux.start(size));
    const words = [
      ...["env", "-u", "STY", "LC_ALL=C.UTF-8", "SYSSCREENRC=/dev/null"],
      `SCREENDIR=${sockets(shell)}`,
      ...[screen, "-U", "-c", "/dev/null", shell.program],
    ];
    await tmux.run(words.map(quote).join(" "));
    await shell.waitForSize(size);
    stack.defer(async () => {
      await command(shell, "quit");
      await poll(
        async () => !(await Array.fromAsync(Deno.readDir(sockets(shell))))[0],
        () => "Cannot quit GNU screen",
      );
    });
    return new GnuScreen(shell, stack.move(), tmux);
  }

  override async run(commandLine: string): Promise<void> {
    // The shell's sign of a reset comes from GNU screen, and tmux may lag.
    const mark = crypto.randomUUID();
    await super.run(`echo ${mark}`);
    await this.waitFor(mark);
    // No escape sequence clears this scrollback.
    await command(this.shell, "eval", "scrollback 0", "scrollback 1000");
    await super.run(commandLine);
  }

  override async history(): Promise<string[]> {
    const name = `hardcopy-${crypto.randomUUID()}`;
    const path = `${this.shell.folder.path}/${name}`;
    await command(this.shell, "hardcopy", "-h", path);
    return toLines(await this.shell.read(name));
  }
}

function sockets(shell: Shell): string {
  return `${shell.folder.path}/sockets`;
}

function command(shell: Shell, ...words: string[]): Promise<string> {
  return run("screen", ["-X", ...words], {
    env: { SCREENDIR: sockets(shell), STY: "" },
  });
}
