// @ts-nocheck Tests need no type annotations.

// A function that sends mail, in a process made to look like Supabase's edge runtime.
// Its argument is `{ message, options }`, and it prints the outcome.

const { message, options } = JSON.parse(Deno.args[0]);

const KEPT =
  `build env pid args mainModule version errors permissions serve listen
  connect connectTls startTls resolveDns refTimer unrefTimer stdin stdout stderr
  cwd open stat lstat readFile readTextFile execPath`.split(/\s+/);
for (const name of Object.keys(Deno)) {
  if (!KEPT.includes(name)) Reflect.deleteProperty(Deno, name);
}
delete Deno.errors.NotCapable;
Deno.hostname = () => "localhost";
Deno.permissions.querySync = () => ({ state: "granted" });
Deno.permissions.query = () => Promise.resolve({ state: "granted" });
delete globalThis.SharedArrayBuffer;
delete globalThis.Worker;

// What Deno 2.1.4 lacks, for when a newer one runs this.
for (const code of ["Base64", "Hex"]) {
  delete Uint8Array[`from${code}`];
  delete Uint8Array.prototype[`to${code}`];
  delete Uint8Array.prototype[`setFrom${code}`];
}
delete Error.isError;
delete RegExp.escape;
delete globalThis.DisposableStack;
delete globalThis.AsyncDisposableStack;

const globals = () =>
  [globalThis, Deno, Deno.errors, Uint8Array, Uint8Array.prototype]
    .flatMap((owner) => Object.getOwnPropertyNames(owner));
const before = globals();

const { sendMessage } = await import("../../mod.ts");
const outcome = await sendMessage(message, options).catch((error) => ({
  error: `${error.name}: ${error.message}`,
}));
const added = globals().filter((name) => !before.includes(name));
console.log(JSON.stringify({ ...outcome, added }));
