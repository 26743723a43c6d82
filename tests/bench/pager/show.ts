import { page } from "../../../term/mod.ts";

await page({ path: Deno.args[0]! }, { title: "log" });
