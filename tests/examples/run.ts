// @ts-nocheck Tests need no type annotations.
import { basename } from "node:path";
import { filesIn, readText } from "../files.ts";

/** The files of `examples/mail` or `examples/term`, with the flags that each names. */
export function shortExamples(folder) {
  return filesIn(`examples/${folder}`, ".ts").map((path) => {
    const [line] = new RegExp(`^// +deno run .*${path}`, "m").exec(
      readText(path),
    );
    const flags = line.match(/--\S+/g) ?? [];
    return {
      name: basename(path, ".ts"),
      flags: flags.map((flag) => flag.replace(/-net$/, "-net=127.0.0.1")),
    };
  });
}

let previous = Promise.resolve();

/**
 * Runs an example without a terminal, and gives its status and what it printed.
 * On Windows runs take turns: each pipe holds one of a few threads, and those that
 * wait for output can leave none to write the input.
 */
export function runExample(...args) {
  if (Deno.build.os !== "windows") return run(...args);
  const running = previous.then(() => run(...args));
  previous = running.catch(() => {});
  return running;
}

async function run(
  name,
  permissions,
  args = [],
  { stdin = "", env = {} } = {},
) {
  const child = new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "-q",
      "--no-prompt",
      ...permissions,
      `${import.meta.dirname}/../../examples/${name}.ts`,
      ...args,
    ],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    env,
  }).spawn();
  // A program may end without reading its input.
  const feeding = new Blob([stdin]).stream().pipeTo(child.stdin).catch(
    () => {},
  );
  const { code, stdout, stderr } = await child.output();
  await feeding;
  const decoder = new TextDecoder();
  return {
    code,
    stdout: decoder.decode(stdout),
    stderr: decoder.decode(stderr),
  };
}
