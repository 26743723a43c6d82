/** All that differs between the terminals of Unix and Windows, and what the environment says of one. */

export interface System {
  /** The device that is the user's terminal, whatever stdin is. */
  readonly terminal: {
    readonly path: string;
    readonly flags: "r" | "r+";
    /** The device to draw on it by. Deno wants `--allow-all` for that. */
    readonly output: { readonly path: string; readonly flags: "w" | "r+" };
    /** The flags of Deno's that let a program open it. */
    readonly permissions: string;
  };
  /** Whether a terminal that is open as a standard stream can be both read and written. */
  readonly isDuplex: boolean;
  /** Whether Node's stream opens a terminal anew, leaving us our descriptor to close. */
  readonly reopensTerminal: boolean;
  /** Whether Node's streams make a terminal non-blocking. */
  readonly unblocksTerminal: boolean;
  /** Whether Node's read can be cancelled only if Node itself set raw mode. */
  readonly needsNodeRawMode: boolean;
  /** Whether a query reaches the terminal. The console of Windows may answer in its place. */
  readonly relaysQueries: boolean;
  /** Whether a process can stop or end itself by a signal. */
  readonly signalsSelf: boolean;
  /** The signals that end a process, with the status a shell reports for each. */
  readonly fatalSignals: ReadonlyMap<Deno.Signal, number>;
  /** Those of them that a key sends to every process on the terminal. */
  readonly keySignals: readonly Deno.Signal[];
}

const UNIX: System = {
  terminal: {
    path: "/dev/tty",
    flags: "r",
    output: { path: "/dev/tty", flags: "w" },
    permissions: "--allow-read --allow-write",
  },
  isDuplex: true,
  reopensTerminal: true,
  unblocksTerminal: true,
  needsNodeRawMode: false,
  relaysQueries: true,
  signalsSelf: true,
  fatalSignals: new Map([
    ["SIGHUP", 129],
    ["SIGINT", 130],
    ["SIGQUIT", 131],
    ["SIGTERM", 143],
  ]),
  keySignals: ["SIGINT", "SIGQUIT"],
};

const WINDOWS: System = {
  terminal: {
    path: "\\\\.\\CONIN$",
    // Setting the console's mode takes the right to write.
    flags: "r+",
    output: { path: "\\\\.\\CONOUT$", flags: "r+" },
    permissions: "--allow-all",
  },
  isDuplex: false,
  reopensTerminal: false,
  unblocksTerminal: false,
  needsNodeRawMode: true,
  relaysQueries: false,
  signalsSelf: false,
  fatalSignals: new Map([
    ["SIGHUP", 129],
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGBREAK", 149],
  ]),
  keySignals: ["SIGINT", "SIGBREAK"],
};

/** The Linux console and hardware terminals, whose fonts lack the widgets' signs. */
const PLAIN_TERM_REGEXP = /^(?:linux|vt\d)/;
const UTF8_REGEXP = /utf-?8/i;

export function systemOf(os: typeof Deno.build.os): System {
  return os === "windows" ? WINDOWS : UNIX;
}

export const SYSTEM: System = systemOf(Deno.build.os);

/** Reads a variable only where that is permitted. */
export function readVariable(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) : undefined;
}

/** No locale at all says nothing: Windows and containers set none, and show Unicode. */
export function lacksUnicode(): boolean {
  const locale = readVariable("LC_ALL") || readVariable("LC_CTYPE") ||
    readVariable("LANG");
  return (!!locale && !UTF8_REGEXP.test(locale)) ||
    PLAIN_TERM_REGEXP.test(readVariable("TERM") ?? "");
}
