/** The attributes and colours of a character, read from and written as escape sequences. */

export interface Style {
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly blink?: boolean;
  readonly reverse?: boolean;
  readonly hidden?: boolean;
  readonly strike?: boolean;
  /** SGR parameters, such as `31` or `38;5;208`; empty for the default. */
  readonly color?: string;
  readonly background?: string;
  /** The target of an OSC 8 hyperlink. */
  readonly link?: string;
  /** Whether it is part of a match of a search. By itself this does not show. */
  readonly found?: boolean;
}

export const PLAIN: Style = {};

/** The SGR codes that turn each attribute on and off. */
const ATTRIBUTES = [
  ["bold", 1, 22],
  ["dim", 2, 22],
  ["italic", 3, 23],
  ["underline", 4, 24],
  ["blink", 5, 25],
  ["reverse", 7, 27],
  ["hidden", 8, 28],
  ["strike", 9, 29],
] as const;

// deno-lint-ignore no-control-regex
const SGR_REGEXP = /^\x1b\[([\d;:]*)m$/;
// deno-lint-ignore no-control-regex
const LINK_REGEXP = /^\x1b\]8;[^;]*;([^\0-\x1f\x7f-\x9f]*)(?:\x07|\x1b\\)$/;

/** The style after an escape sequence. Only colours and links change it. */
export function applySequence(style: Style, sequence: string): Style {
  const sgr = SGR_REGEXP.exec(sequence);
  if (sgr) return applySgr(style, sgr[1]!.split(";"));
  const link = LINK_REGEXP.exec(sequence);
  return link ? { ...style, link: link[1]! } : style;
}

/** The escape sequences that lead from one style to another. */
export function transition(from: Style, to: Style): string {
  if (from === to) return "";
  const [before, after] = [parameters(from), parameters(to)];
  let text = "";
  if (before !== after) {
    if (before) text += "\x1b[0m";
    if (after) text += `\x1b[${after}m`;
  }
  const link = to.link ?? "";
  if (link !== (from.link ?? "")) text += `\x1b]8;;${link}\x1b\\`;
  return text;
}

function parameters(style: Style): string {
  const codes = ATTRIBUTES.filter(([name]) => style[name]).map(([, on]) => on);
  return [...codes, style.color, style.background].filter(Boolean).join(";");
}

function applySgr(style: Style, list: string[]): Style {
  for (let i = 0; i < list.length; i++) {
    let parameter = list[i]!;
    const code = parameter === "4:0" ? 24 : parseInt(parameter) || 0;
    if (/^[345]8$/.test(parameter)) {
      // 5 and a palette index, or 2 and red, green and blue.
      const length = list[i + 1] === "5" ? 3 : 5;
      parameter = list.slice(i, i + length).join(";");
      if (!/^.8;(5;\d*|2(;\d*){3})$/.test(parameter)) break;
      i += length - 1;
    }
    style = applyCode(style, code, parameter);
  }
  return style;
}

function applyCode(style: Style, code: number, parameter: string): Style {
  const within = (low: number, high: number) => code >= low && code <= high;
  if (code === 0) return style.link ? { link: style.link } : PLAIN;
  if (within(30, 39) || within(90, 97)) {
    return { ...style, color: code === 39 ? "" : parameter };
  }
  if (within(40, 49) || within(100, 107)) {
    return { ...style, background: code === 49 ? "" : parameter };
  }
  for (const [name, on, off] of ATTRIBUTES) {
    if (code === on || code === off) style = { ...style, [name]: code === on };
  }
  return style;
}
