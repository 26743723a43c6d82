/** Telex's key names, in the spellings of what presses them. */

interface Spelling {
  tmux: string;
  x11: string;
  /** What xterm.js sends. Its headless build has no keyboard. */
  bytes: string;
}

const KEYS = {
  "up": { tmux: "Up", x11: "Up", bytes: "\x1b[A" },
  "down": { tmux: "Down", x11: "Down", bytes: "\x1b[B" },
  "right": { tmux: "Right", x11: "Right", bytes: "\x1b[C" },
  "left": { tmux: "Left", x11: "Left", bytes: "\x1b[D" },
  "ctrl+up": { tmux: "C-Up", x11: "ctrl+Up", bytes: "\x1b[1;5A" },
  "ctrl+down": { tmux: "C-Down", x11: "ctrl+Down", bytes: "\x1b[1;5B" },
  "delete": { tmux: "DC", x11: "Delete", bytes: "\x1b[3~" },
  "space": { tmux: "Space", x11: "space", bytes: " " },
  "enter": { tmux: "Enter", x11: "Return", bytes: "\r" },
  "escape": { tmux: "Escape", x11: "Escape", bytes: "\x1b" },
  "ctrl+u": { tmux: "C-u", x11: "ctrl+u", bytes: "\x15" },
  "q": { tmux: "q", x11: "q", bytes: "q" },
} satisfies Record<string, Spelling>;

export type Key = keyof typeof KEYS;

export function spell(keys: readonly Key[], way: keyof Spelling): string[] {
  return keys.map((key) => KEYS[key][way]);
}
