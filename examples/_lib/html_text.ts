// HTML mail as text for a terminal.

const HIDDEN_REGEXP =
  /<!--[^]*?(?:-->|$)|<(script|style|title)\b[^]*?(?:<\/\1\s*>|$)|<[!?][^<>]*>/gi;
/** As in a browser, an unclosed tag or quote runs to the end, so nothing is scanned twice. */
const TOKEN_REGEXP =
  /<(\/?)([a-z][^\s/>]*)((?:=\s*"[^"]*"?|=\s*'[^']*'?|=|[^=>]+)*)>?|[^<]+|</gi;
const ATTRIBUTE_REGEXP =
  /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|(\S*)))?/g;
const ENTITY_REGEXP = /&(?:#(\d+)|#x([\da-f]+)|(\w+));/gi;
const PARAGRAPH_REGEXP = /^(?:p|h[1-6]|blockquote|pre|table|[oud]l|hr)$/;
const LINE_REGEXP =
  /^(?:div|li|tr|d[dt]|section|article|header|footer|center)$/;

/** The names of U+00A0 to U+00FF, in order. */
const LATIN_1 = `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf
  laquo not shy reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1
  ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring
  AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde
  Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute
  THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute
  ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml
  divide oslash ugrave uacute ucirc uuml yacute thorn yuml`.split(/\s+/);
const OTHERS =
  `amp& lt< gt> quot" apos' euro€ trade™ hellip… bull• ndash– mdash—
  lsquo‘ rsquo’ sbquo‚ ldquo“ rdquo” bdquo„ larr← rarr→ OEligŒ oeligœ
  zwnj\u200c zwj\u200d`.split(/\s+/);

const ENTITIES = new Map([
  ...LATIN_1.map((name, i) => [name, String.fromCharCode(0xa0 + i)] as const),
  ...OTHERS.map((entry) => [entry.slice(0, -1), entry.slice(-1)] as const),
]);

/** The visible text of `html`, with each link's address after its label. */
export function htmlToText(html: string): string {
  const lines: string[] = [];
  let line = "";
  let endsInSpace = false;
  let link: { href: string; label: string } | undefined;
  let preformatted = false;

  function write(text: string): void {
    const isSpaced = line === "" || line === "• " || endsInSpace;
    line += isSpaced && !preformatted ? text.replace(/^ /, "") : text;
    // Looking at the end of `line` would copy it each time.
    endsInSpace = text.endsWith(" ");
    if (link) link.label += text;
  }
  function endLine(): void {
    lines.push(preformatted ? line : wrap(line.trimEnd()));
    line = "";
  }
  function endLink(): void {
    if (link && link.label.trim() !== link.href) write(` <${link.href}>`);
    link = undefined;
  }

  for (const match of html.replace(HIDDEN_REGEXP, "").matchAll(TOKEN_REGEXP)) {
    const [token, closing, tag, attributes = ""] = match;
    const name = tag?.toLowerCase();
    if (name === undefined) {
      write(decodeEntities(preformatted ? token : token.replace(/\s+/g, " ")));
    } else if (name === "a") {
      endLink();
      const href = attributeOf(attributes, "href");
      if (href && !href.startsWith("#")) link = { href, label: "" };
    } else if (name === "img") {
      const alt = attributeOf(attributes, "alt");
      if (alt) write(`[${alt}]`);
    } else if (name === "br") {
      endLine();
    } else if (name === "td" || name === "th") {
      write(" ");
    } else if (PARAGRAPH_REGEXP.test(name) || LINE_REGEXP.test(name)) {
      if (line !== "" && line !== "• ") endLine();
      if (PARAGRAPH_REGEXP.test(name) && line === "") endLine();
      if (name === "li") line = closing ? "" : "• ";
      if (name === "pre") preformatted = !closing;
    }
  }
  endLink();
  endLine();
  return lines.join("\n").replace(/\n{3,}/g, "\n\n").replace(/^\n+/, "")
    .trimEnd();
}

/** Breaks at spaces only, so that an address stays whole. */
function wrap(line: string): string {
  return line.replace(/(?=.{77})(.{1,76}|[^ ]+) /gy, "$1\n");
}

function attributeOf(attributes: string, wanted: string): string | undefined {
  for (const [, name, ...values] of attributes.matchAll(ATTRIBUTE_REGEXP)) {
    if (name?.toLowerCase() === wanted) {
      return decodeEntities(values.join("")).trim();
    }
  }
}

function decodeEntities(text: string): string {
  return text.replace(
    ENTITY_REGEXP,
    (entity, decimal?: string, hex?: string, name?: string) => {
      if (name) return ENTITIES.get(name) ?? entity;
      const code = Number(decimal ?? `0x${hex}`);
      // HTML reads the numbers up to 255 as Windows-1252.
      return code < 0x100
        ? new TextDecoder("windows-1252").decode(Uint8Array.of(code))
        : String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
    },
  );
}
