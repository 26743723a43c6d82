// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { PassThrough } from "node:stream";
import { NodeReader } from "../../../term/input/node_reader.ts";
import { StdinDevice } from "../../../term/input/stdin.ts";
import { TerminalDevice } from "../../../term/input/terminal_device.ts";
import { systemOf } from "../../../term/process/system.ts";

/** A terminal's stream, whose handle notes its calls in `log`. */
function fakeStream(log) {
  const note = (name) => (value) => void log.push(`${name} ${value}`);
  return Object.assign(new PassThrough(), {
    isRaw: false,
    setRawMode: note("stream raw"),
    _handle: {
      setRawMode: note("handle raw"),
      setBlocking: note("blocking"),
      readStart: () => 0,
      readStop: () => 0,
    },
  });
}

function stdinOn(os) {
  const log = [];
  const stream = fakeStream(log);
  const stdin = {
    setRaw: (raw, options) =>
      log.push(`deno raw ${raw}${options?.cbreak ? " cbreak" : ""}`),
  };
  const load = () => Promise.resolve(stream);
  const device = new StdinDevice(stdin, { system: systemOf(os), load });
  async function use() {
    device.setRaw(true);
    await device.open();
    device.setRaw(false);
    return log.splice(0);
  }
  return { log, stream, stdin, use };
}

function terminalOn(os, host = {}) {
  const log = [];
  const device = new TerminalDevice({
    inherited: () => [],
    open: (path, flags) => (log.push(`open ${path} ${flags}`), 7),
    close: (descriptor) => log.push(`close ${descriptor}`),
    streamOf(descriptor) {
      log.push(`stream ${descriptor}`);
      return Object.assign(fakeStream([]), {
        destroy: () => log.push("destroy"),
      });
    },
    ...host,
  }, systemOf(os));
  return { log, device };
}

Deno.test("Stdin on Windows is raw for Node's handle before it is read", async () => {
  assert.deepEqual(await stdinOn("windows").use(), [
    ...["deno raw true", "handle raw true", "deno raw true"],
    ...["handle raw false", "deno raw false"],
  ]);
});

Deno.test("Stdin on Windows stays raw if process.stdin made it so", async () => {
  const { stream, use } = stdinOn("windows");
  stream.isRaw = true;
  assert.deepEqual(await use(), ["deno raw true", "deno raw true"]);
});

Deno.test("Stdin on Unix is blocking except while it is read", async () => {
  for (const os of ["linux", "darwin"]) {
    const { log, stream, use } = stdinOn(os);
    assert.deepEqual(await use(), [
      "deno raw true",
      "blocking true",
      "deno raw false",
    ]);
    stream._handle.readStart();
    stream._handle.readStop();
    assert.deepEqual(log, ["blocking false", "blocking true"]);
  }
});

Deno.test("Stdin goes back to the program's own raw mode, with or without a handle", async () => {
  for (const os of ["linux", "windows"]) {
    const { stream, stdin, use } = stdinOn(os);
    delete stream._handle;
    stdin.setRaw(true, { cbreak: true });
    assert.equal((await use()).at(-1), "deno raw true cbreak");
    stdin.setRaw(false);
    assert.equal((await use()).at(-1), "deno raw false");
  }
});

Deno.test("The terminal is opened and closed as each system needs", () => {
  const onlyStderr = { inherited: () => [2] };
  for (
    const [os, host, calls] of [
      ["linux", {}, ["open /dev/tty r", "stream 7", "destroy", "close 7"]],
      ["linux", onlyStderr, ["stream 2", "destroy"]],
      ["linux", { inherited: () => [1] }, ["stream 1", "destroy"]],
      ["windows", onlyStderr, ["open \\\\.\\CONIN$ r+", "stream 7", "destroy"]],
    ]
  ) {
    const { log, device } = terminalOn(os, host);
    device.setRaw(true);
    device.open();
    device.close();
    assert(!log.includes("destroy"));
    device.setRaw(false);
    assert.deepEqual(log, calls);
  }
});

Deno.test("A terminal that may not be opened names its system's permission", () => {
  const open = () => {
    throw new Deno.errors.NotCapable();
  };
  assert.throws(
    () => terminalOn("linux", { open }).device.check(),
    /\/dev\/tty cannot be opened, leave stderr .* --allow-read --allow-write$/,
  );
  assert.throws(
    () => terminalOn("windows", { open }).device.check(),
    /CONIN\$ cannot be opened, run with --allow-all$/,
  );
});

Deno.test("A terminal's failed read is its end, unless it is open only for writing", async () => {
  function readFailing(code) {
    const stream = fakeStream([]);
    const { device } = terminalOn("linux", { streamOf: () => stream });
    setTimeout(() => stream.destroy(Object.assign(new Error(), { code })));
    return new NodeReader(device).read(new Uint8Array(1));
  }
  assert.equal(await readFailing("EIO"), null);
  await assert.rejects(readFailing("EBADF"), /--allow-read --allow-write/);
});

Deno.test("A terminal is read through stdout if stderr is open only for writing", async () => {
  const log = [];
  const { device } = terminalOn("linux", {
    inherited: () => [2, 1],
    streamOf(descriptor) {
      const stream = fakeStream([]);
      stream.setRawMode = (raw) => log.push([descriptor, stream.isRaw = raw]);
      const error = Object.assign(new Error(), { code: "EBADF" });
      if (descriptor === 1) stream.write("q");
      else setTimeout(() => stream.destroy(error));
      return stream;
    },
  });
  const reader = new NodeReader(device);
  reader.setRaw(true);
  assert.equal(await reader.read(new Uint8Array(1)), 0);
  assert.equal(await reader.read(new Uint8Array(1)), 1);
  assert.deepEqual(log, [[2, true], [2, false], [1, true]]);
});
