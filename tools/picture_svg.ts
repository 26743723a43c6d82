/** Draws a terminal's screen as SVG. */

import { Emulator } from "../term/fake/emulator.ts";
import type { Style } from "../term/text/style.ts";

const CELL = { width: 9, height: 18 };
const MARGIN = 14;
const [INK, PAPER] = ["#d8dee9", "#1d212b"];

/** By SGR parameter. */
const COLORS: Record<string, string> = {
  31: "#f07178",
  32: "#9ccc7a",
  33: "#ebcb8b",
  36: "#6cc7d9",
  "38;5;135": "#af5fff",
};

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
  const fill = style.reverse ? PAPER : COLORS[style.color ?? ""] ?? "";
  const look = (fill && ` fill="${fill}"`) +
    (style.bold ? ' font-weight="bold"' : "") +
    (style.dim ? ' opacity=".6"' : "");
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y + 14}"${look}>${escaped}</text>`;
}

/** The picture of rows of text, which may hold escape sequences for their style. */
export function drawScreen(rows: string[], columns: number): string {
  const emulator = new Emulator({ columns, rows: rows.length });
  emulator.write(rows.join("\n"));
  const cells = emulator.cells.flatMap((row, line) =>
    row.map((cell, column) => ({
      ...cell,
      x: MARGIN + column * CELL.width,
      y: MARGIN + line * CELL.height,
    }))
  );
  const [width, height] = [
    2 * MARGIN + columns * CELL.width,
    2 * MARGIN + rows.length * CELL.height,
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15" fill="${INK}">`,
    `<style>path{stroke:#6b7489}rect{shape-rendering:crispEdges}</style>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${PAPER}"/>`,
    cells.filter(({ style }) => style.reverse).map(({ x, y }) =>
      `<rect x="${x}" y="${y}" width="${CELL.width}" height="${CELL.height}"/>`
    ).join(""),
    cells.map(({ text, style, x, y }) => drawCell(text, style, x, y)).join(""),
    "</svg>\n",
  ].join("\n");
}
