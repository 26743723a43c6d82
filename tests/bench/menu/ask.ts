// Shows the lines of a file, 20 at a time, with the named library.

const [library, path] = Deno.args;
const labels = Deno.readTextFileSync(path!).split("\n");
const message = "Pick";

if (library === "telex") {
  const { select } = await import("../../../term/mod.ts");
  await select(labels, { message, height: 20 });
} else if (library === "clack") {
  const { select } = await import("@clack/prompts");
  await select({
    message,
    maxItems: 20,
    options: labels.map((value) => ({ value })),
  });
} else {
  const { default: select } = await import("@inquirer/select");
  await select({ message, pageSize: 20, loop: false, choices: labels });
}
