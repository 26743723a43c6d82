// @ts-nocheck Tests need no type annotations.

/**
 * `slow.test` is for a test that takes about half a second or more. Plain `deno test` has one
 * core, and leaves such tests out. `deno task test` and `.ci/run` set the variable.
 */
export const slow = {
  test(name, fn) {
    Deno.test({ name, fn, ignore: !Deno.env.get("TELEX_SLOW_TESTS") });
  },
};
