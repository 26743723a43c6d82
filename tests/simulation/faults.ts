// @ts-nocheck Tests need no type annotations.

// What can be wrong with a simulated server.
//
// `reply(step, session, server, line)` gives a reply in place of the usual one. A step is
// "dial", "greeting", a verb, or "end" (of the data). `delay(step)` holds a reply back.
// A fault's `kind` says what the
// client is held to:
//
// - "limit": a client that keeps to it gets every message through, without retries.
// - "outage": the server takes no mail, and a backup gets it all.
// - "erratic": messages may fail.

export const HANG_UP = "hang up";
export const SILENCE = "silence";

/** How many messages a second the throttling server takes. */
export const THROTTLE_RATE = 14;

const at = (where, reply) => (step) => step === where ? reply : undefined;

export const HEALTHY = { name: "healthy", kind: "limit", reply() {} };

export const FAULTS = {
  "down": () => ({ kind: "outage", cuts: true, reply: () => HANG_UP }),
  "drops packets": () => ({ kind: "outage", reply: () => SILENCE }),
  "frozen": () => ({
    kind: "outage",
    reply: (step) => step === "dial" ? undefined : SILENCE,
  }),
  "freezes after some data": () => {
    let frozen = false;
    return {
      kind: "outage",
      reply(step) {
        frozen ||= step === "end";
        return frozen && step !== "dial" ? SILENCE : undefined;
      },
    };
  },
  "busy": () => ({
    kind: "outage",
    cuts: true,
    reply: at("greeting", "421 4.3.2 Busy"),
  }),
  "defers logins": () => ({
    kind: "outage",
    cuts: true,
    reply: at("AUTH", "454 4.7.0 Temporary authentication failure"),
  }),
  "closes at MAIL": () => ({
    kind: "outage",
    reply: at("MAIL", "421 4.7.0 Try again later, closing connection. (MAIL)"),
  }),
  "slow": (random) => ({
    kind: "limit",
    reply() {},
    delay: (step) =>
      /AUTH|DATA/.test(step) && random.chance(0.3) ? random.int(0, 400) : 0,
  }),
  "caps connections": (random) => {
    const most = random.int(1, 3);
    return {
      kind: "limit",
      reply: (step, _, { sessions }) =>
        step === "greeting" && sessions.size > most
          ? "421 4.7.0 Too many connections"
          : undefined,
    };
  },
  "caps sessions": (random) => {
    const [most, where] = [random.int(1, 9), random.pick(["MAIL", "end"])];
    return {
      kind: "limit",
      reply: (step, session) =>
        step === where && session.delivered >= most
          ? "452 4.4.5 Enough"
          : undefined,
    };
  },
  "expires sessions": (random) => {
    const most = random.int(1, 9);
    const reply = random.pick([
      at("MAIL", "530 5.7.0 Authentication required"),
      at("RCPT", "530 5.7.0 Authentication required"),
      at("RCPT", "554 5.7.1 Relay access denied"),
      at("DATA", "530 5.7.0 Authentication required"),
      at("end", "451 4.7.0 Temporary server error"),
    ]);
    return {
      kind: "limit",
      reply: (step, session) =>
        session?.delivered >= most ? reply(step) : undefined,
    };
  },
  "takes no new connections": () => ({
    kind: "erratic",
    reply: at("dial", HANG_UP),
  }),
  "throttles": () => ({
    kind: "erratic",
    reply: (step, _, server) =>
      step === "end" && server.keptInLastSecond() >= THROTTLE_RATE
        ? "454 Throttling failure: Maximum sending rate exceeded."
        : undefined,
  }),
  "flaky": (random) => ({
    kind: "erratic",
    reply: (step) =>
      step !== "dial" && random.chance(0.03)
        ? random.pick([HANG_UP, HANG_UP, "421 Closing", SILENCE])
        : undefined,
  }),
};

export function makeFault(name, random) {
  return { name, ...FAULTS[name](random) };
}
