// Runs the demo in tmux and prints its screen as SVG, for the README:
//   deno run -A tools/picture_demo.ts > docs/demo.svg

import { Emulator } from "../term/screen/emulator.ts";
import type { Style } from "../term/screen/style.ts";
import { quote, Tmux } from "../tests/interop/tmux.ts";

const SIZE = { columns: 76, rows: 25 };
const CELL = { width: 9, height: 18 };
const MARGIN = 14;
const [INK, PAPER, ACCENT] = ["#d8dee9", "#1d212b", "#6cc7d9"];

/** The arms of each box character. Drawing them as lines leaves no gaps in any font. */
const ARMS: Record<string, string> = {
  "─": "lr",
  "│": "ud",
  "┌": "rd",
  "┐": "ld",
  "└": "ru",
  "┘": "lu",
};

function drawCell(text: string, style: Style, x: number, y: number): string {
  const [w, h] = [CELL.width / 2, CELL.height / 2];
  const arms = ARMS[text];
  if (arms) {
    const steps: Record<string, string> = {
      l: `h${-w}`,
      r: `h${w}`,
      u: `v${-h}`,
      d: `v${h}`,
    };
    return `<path d="${
      [...arms].map((arm) => `M${x + w} ${y + h}${steps[arm]}`).join("")
    }"/>`;
  }
  if (text.trim() === "") return "";
  const fill = style.reverse ? PAPER : style.color ? ACCENT : "";
  const look = (fill && ` fill="${fill}"`) +
    (style.bold ? ' font-weight="bold"' : "") +
    (style.dim ? ' opacity=".6"' : "");
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y + 14}"${look}>${escaped}</text>`;
}

await using tmux = await Tmux.start(SIZE);
const root = quote(`${import.meta.dirname}/..`);
await tmux.run(`cd ${root}; NO_COLOR= ${quote(Deno.execPath())} task -q demo`);
await tmux.waitFor("Nightly");
await tmux.press("Down", "Enter");
await tmux.waitFor("Viele Grüße");
const rows = await tmux.screen({ styled: true });
const emulator = new Emulator(SIZE);
emulator.write(rows.join("\n"));

const cells = emulator.cells.flatMap((row, line) =>
  row.map((cell, column) => ({
    ...cell,
    x: MARGIN + column * CELL.width,
    y: line * CELL.height,
  }))
);
const [width, height] = [
  2 * MARGIN + SIZE.columns * CELL.width,
  rows.length * CELL.height + MARGIN,
];
console.log([
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15" fill="${INK}">`,
  `<style>path{stroke:#6b7489}rect{shape-rendering:crispEdges}</style>`,
  `<rect width="${width}" height="${height}" rx="8" fill="${PAPER}"/>`,
  cells.filter(({ style }) => style.reverse).map(({ x, y }) =>
    `<rect x="${x}" y="${y}" width="${CELL.width}" height="${CELL.height}"/>`
  ).join(""),
  cells.map(({ text, style, x, y }) => drawCell(text, style, x, y)).join(""),
  "</svg>",
].join("\n"));
