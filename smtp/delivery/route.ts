import type { Failure } from "../protocol/failure.ts";
import type { ServerRecord } from "./server_record.ts";

/** One round of attempts at a message: the servers still to try, and how the others failed. */
export class Route {
  servers: readonly ServerRecord[];
  redials = 0;
  /** The latest failure at each server. */
  #failures: Map<ServerRecord, Failure> | undefined;

  constructor(servers: readonly ServerRecord[]) {
    this.servers = servers;
  }

  get failures(): Failure[] {
    return [...this.#failures?.values() ?? []];
  }

  /** Leaves `server` for the rest of the round. */
  leave(server: ServerRecord, failure: Failure): void {
    (this.#failures ??= new Map()).set(server, failure);
    this.servers = this.servers.filter((other) => other !== server);
  }

  /** Leaves `server` until the others have been tried. */
  redial(server: ServerRecord, failure: Failure): void {
    this.leave(server, failure);
    this.servers = [...this.servers, server];
    this.redials++;
  }
}
