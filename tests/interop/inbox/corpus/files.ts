// Small but real files to attach.

import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";

const BAR_WIDTH = 60;
const CHART_HEIGHT = 200;

/** A PNG of blue bars on white, each from 0 to 200 pixels high. */
export function barChart(bars: readonly number[]): Uint8Array {
  const width = bars.length * BAR_WIDTH;
  const rows = [];
  for (let y = 0; y < CHART_HEIGHT; y++) {
    // Each row starts with its filter type.
    rows.push(0);
    for (let x = 0; x < width; x++) {
      const inColumn = Math.abs(x % BAR_WIDTH - BAR_WIDTH / 2) < 22;
      const inBar = CHART_HEIGHT - y <= bars[Math.floor(x / BAR_WIDTH)]!;
      rows.push(...inColumn && inBar ? [40, 100, 180] : [255, 255, 255]);
    }
  }
  const rgb8 = [8, 2, 0, 0, 0];
  return new Uint8Array([
    ...Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", [...uint32(width), ...uint32(CHART_HEIGHT), ...rgb8]),
    ...chunk("IDAT", [...deflateSync(new Uint8Array(rows))]),
    ...chunk("IEND", []),
  ]);
}

/** A PDF of one page. The lines are ASCII without parentheses or backslashes. */
export function pdf(lines: readonly string[]): Uint8Array {
  const shown = lines.map((line) => `(${line}) '`).join("\n");
  const content = `BT /F1 12 Tf 18 TL 72 780 Td\n${shown}\nET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
    `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
  ];
  let file = "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n";
  const size = objects.length + 1;
  let table = `xref\n0 ${size}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer =
    `trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
  return new Uint8Array(Buffer.from(file + table + trailer, "latin1"));
}

function chunk(type: string, data: readonly number[]): number[] {
  const bytes = [...Buffer.from(type), ...data];
  return [...uint32(data.length), ...bytes, ...uint32(crc32(bytes))];
}

function crc32(bytes: readonly number[]): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1) * 0xedb88320;
  }
  return ~crc;
}

function uint32(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => value >>> shift & 0xff);
}
