// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { dirname, join } from "node:path/posix";
import { filesIn, readText } from "./files.ts";

const { exports } = JSON.parse(readText("deno.json"));

/** Each source file with what it imports, types included. */
const IMPORTS = new Map(
  ["term", "smtp", "examples"]
    .flatMap((folder) => filesIn(folder, ".ts"))
    .map((path) => {
      const code = readText(path).replace(
        /\/\*\*[^]*?\*\//g,
        "",
      );
      const found = code.matchAll(
        /(?:^(?:import|export)\b[^;"]*\bfrom |^import |\bimport\()"([^"]+)"/gm,
      );
      return [
        path,
        [...found].map(([, to]) =>
          to.startsWith(".")
            ? join(dirname(path), to)
            : exports[to.replace("@telex/telex", ".")]?.slice(2) ?? to
        ),
      ];
    }),
);

/** The folders of each half, and the others that each may import from. */
const FOLDERS = {
  "smtp/shared": [],
  "smtp/mime": ["smtp/shared"],
  "smtp/sasl": ["smtp/shared"],
  "smtp/dkim": ["smtp/mime", "smtp/shared"],
  "smtp/protocol": ["smtp/mime", "smtp/sasl", "smtp/shared"],
  "smtp/settings": [
    "smtp/protocol",
    "smtp/dkim",
    "smtp/mime",
    "smtp/sasl",
    "smtp/shared",
  ],
  "smtp/idempotency": ["smtp/settings", "smtp/protocol", "smtp/shared"],
  "smtp/delivery": [
    "smtp/idempotency",
    "smtp/settings",
    "smtp/protocol",
    "smtp/mime",
    "smtp/shared",
  ],
  "smtp/server": [],
  "term/text": [],
  "term/process": [],
  "term/screen": ["term/process", "term/text"],
  "term/input": ["term/screen", "term/process"],
  "term/document": ["term/input", "term/process", "term/text"],
  "term/widget": ["term/input", "term/screen", "term/process", "term/text"],
  "term/matching": ["term/text"],
  "term/paging": [
    "term/widget",
    "term/document",
    "term/input",
    "term/screen",
    "term/text",
  ],
  "term/list": [
    "term/matching",
    "term/widget",
    "term/input",
    "term/screen",
    "term/process",
    "term/text",
  ],
  "term/fake": ["term/screen", "term/text"],
};

const folderOf = (path) => dirname(path).split("/").slice(0, 2).join("/");

function breaches(isAllowed) {
  const edges = [...IMPORTS].flatMap(([from, list]) =>
    list.map((to) => [from, to])
  );
  assert(edges.length > 400);
  return edges.filter(([from, to]) => !isAllowed(from, to));
}

Deno.test("Nothing is imported from a registry", () => {
  assert.deepEqual(
    breaches((_, to) => IMPORTS.has(to) || to.startsWith("node:")),
    [],
  );
});

Deno.test("Imports stay within a half, and point down into its folders", () => {
  assert.deepEqual(
    breaches((from, to) => {
      const [here, there] = [folderOf(from), folderOf(to)];
      if (to.startsWith("node:") || here === there) return true;
      if (here === "examples" && there === "examples/_lib") return true;
      if (here.startsWith("examples")) {
        return Object.values(exports).includes(`./${to}`);
      }
      if (there === "term/fake") return from === "term/testing.ts";
      if (there === "smtp/server") return from === "smtp/testing.ts";
      if (here.includes("/")) return FOLDERS[here].includes(there);
      return there.startsWith(`${here}/`);
    }),
    [],
  );
});

Deno.test("Imports form no circle, not even of types", () => {
  const cleared = new Set();
  function visit(path, trail) {
    assert(!trail.includes(path), [...trail, path].join(" > "));
    if (cleared.has(path)) return;
    for (const to of IMPORTS.get(path) ?? []) visit(to, [...trail, path]);
    cleared.add(path);
  }
  for (const path of IMPORTS.keys()) visit(path, []);
});

Deno.test("Each file at the top of a half is an export, named after it", () => {
  const files = [...IMPORTS.keys()].filter((path) =>
    /^(?:term|smtp)\/\w+\.ts$/.test(path)
  );
  const nameOf = (path) =>
    `./${path.replace(/(?:\/mod)?\.ts$/, "").replaceAll("_", "-")}`;
  assert.deepEqual(
    Object.fromEntries(files.map((path) => [nameOf(path), `./${path}`])),
    Object.fromEntries(
      Object.entries(exports).filter(([name]) =>
        /^\.\/(?:term|smtp)/.test(name)
      ),
    ),
  );
});

Deno.test("Messages and logins know no socket, and widgets' state no terminal", () => {
  const matching = (files, pattern) => {
    const paths = [...IMPORTS.keys()].filter((path) => files.test(path));
    assert(paths.length > 10);
    return paths.filter((path) => pattern.test(readText(path)));
  };
  assert.deepEqual(
    matching(
      /^smtp\/(?:mime|sasl)\//,
      /Deno\.(?:connect|listen|startTls|\w*Conn)|fetch\(/,
    ),
    [],
  );
  assert.deepEqual(
    matching(
      /^term\/(?:list\/(?:menu_state|matches)|matching\/|paging\/text_buffer|document\/)/,
      /\/(?:sink|screen|painter|modes|key_loop|widget)\.ts/,
    ),
    [],
  );
});

Deno.test("A type or class of the terminal half has a name of its own", () => {
  const names = [...IMPORTS.keys()].filter((path) => path.startsWith("term/"))
    .flatMap((path) =>
      readText(path)
        .match(/(?<=^(?:export )?(?:class|interface|type) )\w+/gm) ?? []
    );
  assert(names.length > 100);
  assert.deepEqual(names.filter((name, i) => names.indexOf(name) < i), []);
});

Deno.test("One file patches the runtime's objects", () => {
  const patching = [...IMPORTS.keys()].filter((path) =>
    path.startsWith("term/") &&
    /defineProperty|new Proxy|\b(?:console|Deno|globalThis|process|handle)(?:\.\w+)+ = /
      .test(readText(path))
  );
  assert.deepEqual(patching, ["term/process/patches.ts"]);
});

Deno.test("Importing any export does no I/O", async () => {
  const imports = Object.values(exports).map((path) =>
    `await import(${JSON.stringify(import.meta.resolve(`../${path}`))});`
  );
  const script = `
    const calls = [];
    for (const [owner, name] of [[globalThis, "setTimeout"], [globalThis, "setInterval"], ...Object.keys(Deno).map((name) => [Deno, name])]) {
      const { value, writable } = Object.getOwnPropertyDescriptor(owner, name);
      if (writable && typeof value === "function" && /^[a-z]/.test(name)) {
        owner[name] = (...args) => (calls.push(name), value(...args));
      }
    }
    ${imports.join("\n")}
    Deno.cwd();
    console.log(calls.join());`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
  }).output();
  assert.equal(new TextDecoder().decode(stdout), "cwd\n");
});

Deno.test("The package exports these values and no others", async () => {
  const names = async (name) =>
    Object.keys(await import(`@telex/telex${name}`)).join(" ");
  assert.equal(
    await names("/term"),
    "Bind Menu Pager filterEntries keyName keyboard multiSelect page select suspend",
  );
  assert.equal(
    await names("/smtp"),
    "MimePart SmtpClient SmtpError oauth2 renderMessage sendMessage",
  );
  assert.equal(await names("/smtp/idempotency"), "kvStore postgresStore");
  assert.equal(await names("/term/testing"), "FakeTerminal");
  assert.equal(await names("/smtp/testing"), "TestServer");
  assert.equal((await names("")).split(" ").length, 16);
});
