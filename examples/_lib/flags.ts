// Command-line flags. Loading `node:util` for them would delay the first frame.

/** A mistake in how a program was called. It ends with status 2. */
export class UsageError extends Error {}

interface Flag {
  readonly type: "boolean" | "string";
  /** A letter that stands for it after one dash. */
  readonly short?: string;
  /** Whether all its values are kept, rather than the last. */
  readonly multiple?: boolean;
  /** Whole words, such as `+m`, that set it to false. */
  readonly off?: readonly string[];
  /** Whether its value may be left out, and is then empty. */
  readonly isOptional?: boolean;
  /** Whether the next word is its value even if that is a flag too, as `-1` may be. */
  readonly takesAnyWord?: boolean;
}

interface Syntax {
  /** The flags, by their long names. */
  readonly options: Readonly<Record<string, Flag>>;
  readonly allowPositionals?: boolean;
  /** The words to parse, if not the program's arguments. */
  readonly args?: readonly string[];
}

type ValueOf<F extends Flag> = F["type"] extends "boolean" ? boolean
  : F extends { multiple: true } ? string[]
  : string;

interface Parsed<Flags extends Syntax["options"]> {
  values: { -readonly [Name in keyof Flags]?: ValueOf<Flags[Name]> };
  positionals: string[];
}

/**
 * Takes `--name value`, `--name=value`, `-n value`, `-nvalue`, letters joined as
 * in `-abn value`, and `--` to end the flags. For `--help` it prints `usage` and exits.
 */
export function parseFlags<const S extends Syntax>(
  usage: string,
  { options, allowPositionals = false, args = Deno.args }: S,
): Parsed<S["options"]> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(usage);
    Deno.exit(0);
  }
  const names = new Map<string, string>();
  for (const [name, { short, off = [] }] of Object.entries(options)) {
    names.set(`--${name}`, name);
    if (short) names.set(`-${short}`, name);
    for (const word of off) names.set(word, name);
  }
  // The next word is last, as shifting a long array copies it.
  const words = args.toReversed();
  const values: Record<string, boolean | string | string[]> = {};
  const positionals: string[] = [];

  for (let word; (word = words.pop()) !== undefined;) {
    const name = names.get(word);
    if (name && options[name]!.off?.includes(word)) values[name] = false;
    else if (word === "--") positionals.push(...words.splice(0).reverse());
    else if (word === "-" || !word.startsWith("-")) positionals.push(word);
    else for (let at = 1; at < word.length;) at = take(word, at);
  }
  if (positionals.length > 0 && !allowPositionals) {
    throw new UsageError(`Unexpected argument '${positionals[0]}'`);
  }
  return { values, positionals } as Parsed<S["options"]>;

  /** Takes the flag at a place in a word, and gives the place after it. */
  function take(word: string, at: number): number {
    const isLong = word.startsWith("--");
    const flag = isLong ? word.split("=")[0]! : `-${word[at]}`;
    const rest = word.slice(isLong ? flag.length : at + 1);
    const name = names.get(flag);
    if (!name) throw new UsageError(`Unknown option '${flag}'`);
    const { type, multiple, isOptional, takesAnyWord } = options[name]!;
    if (type === "boolean") {
      if (rest && (isLong || rest.startsWith("-"))) {
        throw new UsageError(`Option '${flag}' takes no value`);
      }
      values[name] = true;
      return word.length - rest.length;
    }
    const isLeftOut = isOptional && /^[-+]/.test(words.at(-1) ?? "-");
    const value = rest
      ? rest.slice(isLong ? 1 : 0)
      : isLeftOut
      ? ""
      : words.pop();
    const isValue = rest || takesAnyWord;
    // Another flag in the value's place means that the value was forgotten.
    if (value === undefined || (!isValue && names.has(value.split("=")[0]!))) {
      throw new UsageError(`Option '${flag}' needs a value: --${name}=VALUE`);
    }
    values[name] = multiple
      ? [...values[name] as string[] ?? [], value]
      : value;
    return word.length;
  }
}
