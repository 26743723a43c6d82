/** Runs an example without a terminal, and gives its status and what it printed. */
export async function runExample(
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
