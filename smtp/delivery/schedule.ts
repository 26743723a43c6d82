// Where the next message goes, read off the servers' records. Nothing is changed here.

import { now } from "../shared/clock.ts";
import type { Delivery } from "./delivery.ts";
import type { Stage } from "./pace.ts";
import type { Link, ServerRecord } from "./server_record.ts";

/** How long messages wait for a set-up before they take a later server, in milliseconds. */
const SET_UP_WAIT = 1000;

export type Plan<L extends Link> =
  /** Send it on `link`, or on a new connection if there is none. */
  | { action: "send"; server: ServerRecord; link?: L | undefined }
  /** Open a connection with no message, as a later server can carry the mail meanwhile. */
  | { action: "probe"; server: ServerRecord }
  /** Fail it with the outage of `server`, and of those before, without connecting. */
  | { action: "fail"; server: ServerRecord }
  | { action: "wait"; until: number };

/** Takes the first server on the delivery's route that can be used. The `free` links have no work. */
export function schedule<L extends Link>(
  delivery: Delivery,
  free: readonly L[],
): Plan<L> {
  const { servers } = delivery.route;
  const time = now();
  /** Some server is worth waiting for. */
  let hope = false;
  for (const server of servers) {
    const { outage } = server;
    const idle = free.find((link) => link.server === server);
    if (!outage) {
      const { hasRoom } = server;
      if (!hasRoom && !idle) return wait(servers, time);
      const link = idle && hasRoom && !delivery.suits(idle)
        ? free.find((link) => link.server === server && delivery.suits(link))
        : idle;
      return inTurn({ action: "send", server, link }, "start");
    }

    const paused = time < outage.until;
    const live = server.liveLinks(idle);
    const busy = live.filter(({ state }) => state === "busy");
    const starting = live.filter(({ state }) => state === "set-up");
    // After a throttle, one message goes alone.
    const held = outage.throttled && (paused || busy.length > 0);
    if (idle && !held) {
      return inTurn({ action: "send", server, link: idle }, "start");
    }
    const probing = starting.length > 0 ||
      busy.some((link) => server.isProbe(link));
    if (!paused && !held && !probing && server.hasRoom) {
      const later = servers.slice(servers.indexOf(server) + 1);
      if (outage.final || later.every((other) => other.outage)) {
        return inTurn({ action: "send", server }, "start");
      }
      if (time < server.probeAt) continue;
      return inTurn({ action: "probe", server }, "start");
    }
    if (busy.length > 0) return wait(servers, time);
    const openedAt = Math.max(...starting.map((link) => link.openedAt));
    if (time < openedAt + SET_UP_WAIT) {
      return wait(servers, time, openedAt + SET_UP_WAIT);
    }
    hope ||= probing || !paused || !outage.down;
    if (outage.final) {
      return hope ? wait(servers, time) : refuse(delivery, server);
    }
  }
  return hope ? wait(servers, time) : refuse(delivery, servers.at(-1)!);
}

/** Every server up to `last` is down. */
function refuse(delivery: Delivery, last: ServerRecord): Plan<never> {
  const { servers } = delivery.route;
  const server = servers.slice(0, servers.indexOf(last) + 1)
    .find(({ outage }) => delivery.doubts(outage!));
  return server
    ? { action: "send", server }
    : inTurn({ action: "fail", server: last }, "failure");
}

function inTurn<L extends Link>(
  plan: Plan<L> & { server: ServerRecord },
  stage: Stage,
): Plan<L> {
  const until = plan.server.pace.heldUntil(stage);
  return until === undefined ? plan : { action: "wait", until };
}

/** `time` is when the records were first read: a pause may have ended since. */
function wait(
  servers: readonly ServerRecord[],
  time: number,
  by = Infinity,
): Plan<never> {
  const until = Math.min(
    by,
    ...servers.map((server) => server.changesAfter(time)),
  );
  return { action: "wait", until };
}
