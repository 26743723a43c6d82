import { loadTests } from "./load.ts";

await loadTests(/^smtp\/delivery\//);
