/** The text of the help screen, made from rows of keys. */

import type { KeyRow } from "../widget/key_map.ts";
import type { Look } from "../widget/look.ts";
import { fit, parse, render, widthOf } from "../text/text.ts";

type Rows = readonly KeyRow<never>[];

export function helpText(
  look: Look,
  { keys, promptKeys }: { keys: Rows; promptKeys: Rows },
): string {
  const heading = render(parse(look.texts.helpPrompt));
  return `${helpTable(keys, look)}\n\n${heading}\n${
    helpTable(promptKeys, look)
  }`;
}

/** A line for each thing that keys do. */
function helpTable(rows: Rows, { texts, strong }: Look): string {
  const lines = [...Map.groupBy(rows, ({ help }) => help)].flatMap(
    ([help, rows]) => {
      const names = rows.flatMap(({ keys }) => keys).map((key) =>
        key.replace(/\w+/g, (part) => texts.keyName(part))
      );
      if (!help || !texts[help] || names.length === 0) return [];
      return {
        keys: parse(strong(names.join(" "))),
        help: parse(`  ${texts[help]}`),
      };
    },
  );
  const width = Math.max(...lines.map(({ keys }) => widthOf(keys)));
  return lines.map(({ keys, help }) => render([...fit(keys, width), ...help]))
    .join("\n");
}
