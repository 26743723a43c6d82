/**
 * Key dispatch, a menu, a pager and an SMTP client. This module is both halves,
 * `./term` and `./smtp`, in one; import a half alone to load less.
 *
 * ```ts
 * import { Bind } from "@telex/telex";
 * import assert from "node:assert/strict";
 *
 * let line = 0;
 * new Bind({ j: () => line++ }).process("jj");
 * assert.equal(line, 2);
 * ```
 *
 * @module
 */

export * from "./smtp/mod.ts";
export * from "./term/mod.ts";
