// Temporary folders, for the files that a test hands to a program.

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

/** A folder whose `deno.json` links to the clone, as a user's project does. */
export async function createProject(): Promise<Folder> {
  const folder = await createFolder();
  const links = [`${import.meta.dirname}/../..`];
  await folder.write("deno.json", JSON.stringify({ links }));
  return folder;
}
