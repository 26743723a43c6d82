/**
 * Reading a named pipe or a device. Neither the wait for its writer nor a read
 * can be cancelled, and both keep their thread alive. So they happen in a
 * worker, which the process does not wait for once paging has ended.
 */

import { Worker } from "node:worker_threads";
import type { ByteSource } from "../input/byte_source.ts";

/** Answers each `true` with one read, and ends at `false`. */
const WORKER_CODE = `
  const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
  const file = Deno.open(workerData.isUrl ? new URL(workerData.path) : workerData.path);
  const buffer = new Uint8Array(64 * 1024);
  file.catch(() => {});
  parentPort.on("message", async (isRead) => {
    try {
      if (!isRead) return (await file).close();
      const length = await (await file).read(buffer);
      parentPort.postMessage({ bytes: length === null ? null : buffer.slice(0, length) });
    } catch ({ name, message }) {
      parentPort.postMessage({ name, message });
    } finally {
      if (!isRead) process.exit();
    }
  });`;

type Answer = { bytes: Uint8Array | null } | { name: string; message: string };

export function deviceSource(path: string | URL): ByteSource {
  const worker = new Worker(WORKER_CODE, {
    eval: true,
    // The default is a copy of the environment, for which Deno would ask.
    env: {},
    workerData: { path: String(path), isUrl: path instanceof URL },
  });
  let pending: PromiseWithResolvers<Answer> | undefined;
  worker.on("message", (answer: Answer) => pending?.resolve(answer));
  worker.on("error", (error) => pending?.reject(error));
  return {
    async read() {
      pending = Promise.withResolvers();
      worker.postMessage(true);
      const answer = await pending.promise;
      if ("bytes" in answer) return answer.bytes;
      const Kind = Reflect.get(Deno.errors, answer.name) ?? Error;
      throw new Kind(answer.message);
    },
    stop() {
      pending?.resolve({ bytes: null });
      worker.postMessage(false);
      worker.unref();
    },
    isConsole: false,
  };
}
