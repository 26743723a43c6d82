/**
 * How to start each X11 terminal. A window holds nothing but its cells and a
 * thin margin, and two quick clicks do not count as a double click.
 */

export interface X11Program {
  debianPackage: string;
  /** The command, to which the shell's path is added. */
  command: readonly [program: string, ...args: string[]];
  /** The text of each file to write under `XDG_CONFIG_HOME`. */
  config?: Record<string, string>;
  /** The wheel ends a drag here, so the right button must extend the selection. */
  extendsByRightClick?: true;
  lacksScrollback?: true;
  rewrapsUpwards?: true;
}

const FONT = "DejaVu Sans Mono";

export const X11_PROGRAMS: Record<string, X11Program> = {
  xterm: {
    debianPackage: "xterm",
    command: ["xterm", "-fa", FONT, "-fs", "8", "-mc", "0", "-e"],
    extendsByRightClick: true,
  },
  vte: {
    debianPackage: "xfce4-terminal",
    command: [
      "xfce4-terminal",
      ...["--disable-server", `--font=${FONT} 8`],
      ...["--hide-menubar", "--hide-toolbar", "--hide-scrollbar", "-x"],
    ],
    config: { "gtk-3.0/settings.ini": "[Settings]\ngtk-double-click-time=0\n" },
  },
  kitty: {
    debianPackage: "kitty",
    command: ["kitty"],
    config: {
      "kitty/kitty.conf": [
        "font_size 8",
        "remember_window_size no",
        "initial_window_width 80c",
        "initial_window_height 24c",
        "click_interval 0",
        "shell_integration disabled",
        "update_check_interval 0",
        // It draws in software here.
        "repaint_delay 100",
        "cursor_blink_interval 0",
      ].join("\n"),
    },
  },
  alacritty: {
    debianPackage: "alacritty",
    command: [
      "alacritty",
      ...["-o", "font.size=8", "-o", "mouse.double_click.threshold=0"],
      ...["-o", "window.dimensions.columns=80"],
      ...["-o", "window.dimensions.lines=24", "-e"],
    ],
    rewrapsUpwards: true,
  },
  st: {
    debianPackage: "stterm",
    command: ["stterm", "-f", `${FONT}:size=8`, "-e"],
    lacksScrollback: true,
  },
};
