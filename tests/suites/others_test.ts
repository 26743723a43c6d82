import { loadTests } from "./load.ts";

await loadTests(/^(?!(?:smtp|term|interop|suites)\/)/);
