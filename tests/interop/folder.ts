// Handing mail to a program as files.

/** A temporary folder. */
export interface Folder extends AsyncDisposable {
  path: string;
  /** Writes a file, and gives its path. */
  write(name: string, content: string | Uint8Array): Promise<string>;
}

export async function createFolder(): Promise<Folder> {
  const path = await Deno.makeTempDir({ prefix: "telex-" });
  return {
    path,
    async write(name, content) {
      const bytes = typeof content === "string"
        ? new TextEncoder().encode(content)
        : content;
      await Deno.writeFile(`${path}/${name}`, bytes);
      return `${path}/${name}`;
    },
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  };
}
