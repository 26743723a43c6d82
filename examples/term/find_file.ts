// Finds a file below the current folder by fuzzy search, with a preview. The list opens
// at once, and fills while the folders are read.
//   deno run --allow-read=. examples/term/find_file.ts

import { select } from "@telex/telex/term";

async function* filesIn(folder: string): AsyncGenerator<string> {
  for await (const { name, isFile, isDirectory } of Deno.readDir(folder)) {
    const path = folder === "." ? name : `${folder}/${name}`;
    if (isFile) yield path;
    else if (isDirectory && !name.startsWith(".")) yield* filesIn(path);
  }
}

async function firstLines(path: string): Promise<string> {
  using file = await Deno.open(path);
  const bytes = new Uint8Array(4096);
  const length = await file.read(bytes) ?? 0;
  return new TextDecoder().decode(bytes.subarray(0, length));
}

const path = await select(filesIn("."), {
  message: "File",
  preview: firstLines,
});
if (path) console.log(`You chose ${path}`);
