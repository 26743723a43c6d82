// Bodies as a template would write them.

/** A paragraph, or a link on a line of its own. */
export type Block = string | { label: string; url: string };

/** A whole HTML document. `content` is markup. */
export function page(lang: string, title: string, content: string): string {
  return `<!DOCTYPE html>
<html lang="${lang}" dir="${lang === "ar" ? "rtl" : "ltr"}">
<head>
<meta charset="utf-8">
<title>${title}</title>
</head>
<body style="font-family: sans-serif; line-height: 1.5; color: #222222">
${content}
</body>
</html>
`;
}

/** The blocks as plain text. */
export function toText(blocks: readonly Block[]): string {
  return blocks.map((block) =>
    typeof block === "string" ? `${block}\n` : `${block.label}\n${block.url}\n`
  ).join("\n");
}

/** The blocks as HTML paragraphs. */
export function toMarkup(blocks: readonly Block[]): string {
  return blocks.map((block) =>
    typeof block === "string"
      ? `<p>${escape(block).replaceAll("\n", "<br>\n")}</p>`
      : `<p><a href="${escape(block.url)}">${escape(block.label)}</a></p>`
  ).join("\n");
}

/** A subject, with the same words as text and as HTML. */
export function letter(
  lang: string,
  subject: string,
  blocks: readonly Block[],
): { subject: string; text: string; html: string } {
  const html = page(lang, escape(subject), toMarkup(blocks));
  return { subject, text: toText(blocks), html };
}

function escape(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}
