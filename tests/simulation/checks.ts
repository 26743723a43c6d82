// @ts-nocheck Tests need no type annotations.

// What the simulated client is held to. Times are in milliseconds.

import assert from "node:assert/strict";
import { THROTTLE_RATE } from "./faults.ts";

/** The longest pause that the manual names. */
const LONGEST_PAUSE = 8000;
/** More than a set-up and a transaction take at a healthy server. */
const EXCHANGE = 500;

const isGood = (address) => address.startsWith("good");
const isPlain = ({ message, signal }) => message?.to.every(isGood) && !signal;
const stepsOf = ({ log }, step) => log.filter((it) => it.step === step);
const tell = ({ began, ended, message, result, error }) =>
  `the call for ${message?.to} from ${began} to ${ended}: ${
    error?.message ?? JSON.stringify(result)
  }`;

/** The most time that each message in a queue adds to the wait of those behind it. */
function turnOf({ rateLimit = Infinity }) {
  return EXCHANGE + 3000 / rateLimit;
}

/** What the servers took, by address. */
export function copiesIn(servers) {
  return Map.groupBy(
    servers.flatMap(({ kept }) => kept).flatMap(({ recipients, data }) =>
      recipients.map((address) => ({ address, data }))
    ),
    ({ address }) => address,
  );
}

/** Nothing is lost, doubled or misreported, and no good address is blamed. */
export function checkSafety({ calls, servers, options }) {
  const copies = copiesIn(servers);
  for (const call of calls) {
    const { message, result, error, signal } = call;
    const check = (holds, what) =>
      holds || assert.fail(`${what} in ${tell(call)}`);
    const aborted = signal?.aborted && error === signal.reason;
    check(!error || aborted || error.name === "SmtpError", "A strange error");
    if (!message) continue;
    const { accepted = [], rejected = [], messageId } = result ?? error;
    const refused = rejected.map(({ address }) => address);
    check(!refused.some(isGood), "A good address is rejected");
    for (const address of message.to) {
      const [copy, second] = copies.get(address) ?? [];
      check(!second, "A second copy");
      if (accepted.includes(address)) check(copy, "A lost copy");
      else if (refused.includes(address)) check(!copy, "A refused copy");
      else check(!result?.sent && (!copy || error?.maybeSent), "A misreport");
      if (!copy) continue;
      check(!error?.retryable, "A retryable message has arrived");
      check(options.atLeastOne || message.to.every(isGood), "Not all or none");
      check(copy.data.endsWith(`\r\n\r\n.${message.text.trim()}`), "Damage");
      check(copy.data.includes(`Message-ID: ${messageId}\r\n`), "A wrong ID");
    }
  }
}

/** The oldest call has not been waiting for longer than the options allow. */
export function checkSettling({ pending, time, servers, options }) {
  const [oldest] = pending;
  if (!oldest) return;
  const { timeout, dataTimeout, retries, retryDelay } = options;
  const round = servers.length * (4 * timeout + 2 * LONGEST_PAUSE) +
    dataTimeout + (oldest.ahead + 1) * turnOf(options);
  // A message that stalls a connection holds up those behind it.
  const stalls = oldest.ahead * (timeout + dataTimeout) / 4;
  // A retry joins the queue behind the messages that are already encoded.
  const rejoining = retries * (16 + options.maxConnections) * turnOf(options);
  const bound = (retries + 1) * round + retryDelay * 2 ** retries + stalls +
    rejoining;
  if (time.now - oldest.began <= bound) return;
  assert.fail(`No end after ${bound} ms to ${tell(oldest)}`);
}

/** Encoded messages, timers and sockets are bounded by the size of the pool. */
export function checkEconomy({ encoded, sockets, time, options }) {
  const { maxConnections } = options;
  const timers = time.timers.size;
  const check = (count, most, what) =>
    count <= most || assert.fail(`${count} ${what} at ${time.now}`);
  check(encoded, 16 + 3 * maxConnections, "encoded messages");
  check(timers, 1 + 3 * maxConnections, "timers");
  check(sockets, maxConnections, "sockets");
}

/** While a server can take mail, it flows, and a failed server stops delaying it. */
export function checkFlow({ calls, options }, { faults, began, ended, calm }) {
  if (faults.some(({ kind }) => kind === "erratic")) return;
  if (faults.every(({ kind }) => kind === "outage")) return;
  const { timeout, dataTimeout, maxConnections, idleTimeout } = options;
  const detection = faults.length * 3 * timeout;
  for (const call of calls.filter(isPlain)) {
    if (call.error?.maybeSent) {
      const outage = faults.some(({ kind }) => kind === "outage");
      assert(outage, `Doubt without a cause in ${tell(call)}`);
      continue;
    }
    assert(call.result?.sent, `Mail does not flow in ${tell(call)}`);
    // One message in doubt and a probe for each server may each hold a connection.
    if (!calm || maxConnections <= faults.length) continue;
    const known = call.began > began + detection + idleTimeout &&
      call.ended < ended && call.ahead === 0;
    const bound = (known ? 0 : detection) + 3000 +
      (call.ahead + call.message.to.length) * turnOf(options);
    assert(
      call.ended - call.began <= bound,
      `Over ${bound} ms, with a dataTimeout of ${dataTimeout}, for ${
        tell(call)
      }`,
    );
  }
}

/** Soon after the servers have recovered, the first has all the mail again. */
export function checkReturn({ calls, options }, { faults, ended }) {
  const silent = faults.some(({ name }) => /drops|fr[oe]|flaky/.test(name));
  const grace = LONGEST_PAUSE + 2000 + (silent ? 6 * options.timeout : 0);
  for (const call of calls.filter(isPlain)) {
    if (call.began < ended + grace || call.ahead > 0) continue;
    assert.equal(call.result?.port, 1, `No return in ${tell(call)}`);
  }
}

/** No second has more transactions than `rateLimit`, wherever a server counts them. */
export function checkRate({ servers, options: { rateLimit } }) {
  if (!rateLimit) return;
  const [most, period] = rateLimit < 1
    ? [1, 1000 / rateLimit]
    : [rateLimit, 1000];
  for (const server of servers) {
    for (const step of ["MAIL", "end"]) {
      const times = stepsOf(server, step).map(({ at }) => at);
      // Until it has had a reply, the client cannot know how much the network wavers.
      const late = times.findIndex((at, i) =>
        at - times[i - most] < period - 2
      );
      assert.equal(late, -1, `Too many of ${step} by ${times[late]}`);
    }
  }
}

/** A server that refuses is dialled seldom, and one that throttles seldom has to. */
export function checkRestraint({ servers, calls, options }, episode) {
  const { faults, began, ended } = episode;
  const verifies = calls.filter(({ message }) => !message).length;
  for (const [i, { name, kind }] of faults.entries()) {
    const during = (step) =>
      stepsOf(servers[i], step).filter(({ at }) => at >= began && at < ended);
    if (kind === "outage") {
      const works = during("end").at(-1)?.at ?? 0;
      const dials = during("dial").filter(({ at }) => at > works).length;
      const most = 2 * options.maxConnections + 5 + verifies +
        (ended - began) / LONGEST_PAUSE;
      assert(dials <= most, `${dials} dials of a server that is "${name}"`);
    } else if (name === "throttles") {
      const uploads = during("end");
      const refusals = uploads.filter(({ reply }) => reply[0] === "4").length;
      const bursts = episode.bursts + 1 + uploads.length / (4 * THROTTLE_RATE);
      const most = bursts * (options.maxConnections + 3);
      assert(refusals <= most, `${refusals} of ${uploads.length} throttled`);
    }
  }
}

/** The pauses before a message's retries double. */
export function checkBackOff({ servers, options }, call) {
  const { retries, retryDelay } = options;
  const times = stepsOf(servers[0], "RCPT")
    .filter(({ line }) => line.includes(call.message.to[0]))
    .map(({ at }) => at);
  assert.equal(times.length, retries + 1);
  assert.equal(call.result.attempts, retries + 1);
  for (let i = 0; i < retries; i++) {
    const excess = times[i + 1] - times[i] - retryDelay * 2 ** i;
    assert(excess >= 0 && excess < turnOf(options), `Retries at ${times}`);
  }
}

/** A burst long after a fault goes as wide and as fast as the options allow. */
export function checkFullSpeed({ servers: [first], options }, burst) {
  const { maxConnections, maxMessages, idleTimeout, rateLimit = Infinity } =
    options;
  assert(burst.every(({ result }) => result?.port === 1), "A calm burst fails");
  const [{ began }] = burst;
  const ends = stepsOf(first, "end").filter(({ at }) => at >= began);
  const sessions = new Set(ends.map(({ session }) => session)).size;
  if (!maxMessages && idleTimeout > 1000 / rateLimit) {
    assert(sessions <= maxConnections, `${sessions} sessions`);
  }
  if (rateLimit === Infinity) {
    assert(sessions >= maxConnections, `Only ${sessions} sessions`);
  }
  const each = Math.max(1100 / rateLimit, first.roundTrip * 5 / maxConnections);
  const took = ends.at(-1).at - began;
  assert(took <= EXCHANGE + burst.length * each, `A calm burst took ${took}`);
}
