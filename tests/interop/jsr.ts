// @ts-nocheck Tests need no type annotations.

// A stand-in for JSR on loopback. It serves the files that `deno publish` would upload.

import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { createFolder } from "./folder.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const { name, version, exports } = JSON.parse(
  Deno.readTextFileSync(`${ROOT}deno.json`),
);

/** The published files, by their path in the package. */
async function publishedFiles(): Promise<Map<string, Uint8Array>> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["publish", "--dry-run", "--allow-dirty", "--no-check"],
    cwd: ROOT,
    env: { NO_COLOR: "1" },
  }).output();
  const report = await new Blob([stdout, stderr]).text();
  if (!success) throw new Error(report);
  const paths = report.match(/file:\/\/\S+(?= \()/g).map((url) =>
    fileURLToPath(url)
  );
  return new Map(
    paths.map((path) => [path.slice(ROOT.length - 1), Deno.readFileSync(path)]),
  );
}

let published;

/** Serves the package. With `env`, Deno takes it from here into an empty cache. */
export async function startJsr() {
  const files = await (published ??= publishedFiles());
  const manifest = Object.fromEntries([...files].map(([path, bytes]) => {
    const hash = createHash("sha256").update(bytes).digest("hex");
    return [path, { size: bytes.length, checksum: `sha256-${hash}` }];
  }));
  const metadata = {
    [`/${name}/meta.json`]: { latest: version, versions: { [version]: {} } },
    [`/${name}/${version}_meta.json`]: { manifest, exports },
  };
  const downloads = [];
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => {
      const { pathname } = new URL(url);
      if (pathname in metadata) return Response.json(metadata[pathname]);
      const path = pathname.replace(`/${name}/${version}`, "");
      if (!files.has(path)) return new Response(null, { status: 404 });
      downloads.push(path);
      return new Response(files.get(path));
    },
  );
  const cache = await createFolder();
  return {
    /** The paths of the files that Deno has fetched. */
    downloads,
    env: {
      JSR_URL: `http://127.0.0.1:${server.addr.port}/`,
      DENO_DIR: cache.path,
    },
    async [Symbol.asyncDispose]() {
      await server.shutdown();
      await cache[Symbol.asyncDispose]();
    },
  };
}
