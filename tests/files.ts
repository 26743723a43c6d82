import { readdirSync } from "node:fs";

export const ROOT = new URL("..", import.meta.url);

/** The paths of the files below a folder of the project, with forward slashes on every system. */
export function filesIn(folder: string, ending: string): string[] {
  return readdirSync(new URL(folder, ROOT), {
    recursive: true,
    encoding: "utf8",
  })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .sort();
}

export function readText(path: string): string {
  return Deno.readTextFileSync(new URL(path, ROOT));
}
