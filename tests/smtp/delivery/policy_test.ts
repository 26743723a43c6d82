// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { decide } from "../../../smtp/delivery/policy.ts";

const KINDS = [
  "closed",
  "timeout",
  "unreachable",
  "incompatible",
  "no token",
  "fatal",
];

/** `what` is a kind of failure or a reply, and `facts` lists the connection's age and the flags that are set. */
function incident(step, what, facts) {
  const has = (fact) => facts.split(" ").includes(fact);
  return {
    step,
    ...KINDS.includes(what) ? { kind: what } : {
      kind: "refused",
      reply: { code: parseInt(what), lines: [what.slice(4)] },
    },
    connection: ["reused", "used"].find(has) ?? "fresh",
    closed: has("closed"),
    overlapped: has("overlapped"),
    probe: has("probe"),
    company: ["working", "unproven"].find(has) ?? "none",
    progressed: has("progressed"),
    refusals: has("third") ? 3 : 1,
    redone: has("redone"),
    repeated: has("repeated"),
    redials: has("redialled") ? 2 : 0,
    abortedAfter: has("abandoned") ? 5000 : has("aborted") ? 10 : undefined,
  };
}

/** Step, failure, facts, and then the action and its lessons. */
const TABLE = `
end of data | closed | used | maybe sent
end of data | closed | | maybe sent, pause, but not down
end of data | timeout | used working | maybe sent, pause, but not down
end of data | 354 Go on | used | maybe sent
end of data | closed | used overlapped | maybe sent, no overlap

set-up | 421 Busy | working | hand over, fewer connections
set-up | timeout | working | hand over, fewer connections
set-up | 454 4.7.0 Later | unproven | hand over, fewer connections, pause
set-up | timeout | unproven | next server, any connections, down
set-up | 421 Busy | | redial, any connections, pause
set-up | closed | redialled | next server, any connections, pause
set-up | no token | | next server, any connections, pause
set-up | unreachable | | next server, any connections, pause
set-up | 535 5.7.8 No | | next server, any connections, down
set-up | incompatible | | next server, any connections, down
set-up | fatal | working | give up, down
set-up | closed | aborted | next server
set-up | closed | abandoned | next server, pause

MAIL | 503 Invalid pipeline | used overlapped | reconnect, no overlap
end of data | 554 Synchronization error | overlapped | reconnect, no overlap
MAIL | 503 Log in first | | give up
end of data | 432 4.3.2 Limit | used working | hand over, fewer connections
MAIL | 421 Too many connections | working | hand over, fewer connections
end of data | 432 4.3.2 Limit | | give up
DATA | 452 4.4.5 Enough | used | reconnect, session limit
MAIL | 554 Too many messages in this session | used | reconnect, session limit
DATA | 452 4.4.5 Enough | | give up

MAIL | closed | reused | reconnect
RCPT | timeout | used | reconnect
MAIL | 554 Idle | reused closed | reconnect
NOOP | 554 Idle | reused | reconnect
RCPT | 421 Too many errors | progressed | reconnect
MAIL | 421 4.7.0 Try again later | | redial, pause
MAIL | 421 4.7.0 Try again later | reused probe | reconnect, pause
end of data | 421 Closing | | redial, pause, but not down
RCPT | 421 4.4.1 No route to b.test | | redial, pause, but not down
RCPT | 421 4.7.0 Try again later | | redial, pause
DATA | timeout | | next server, pause, but not down

end of data | 454 Throttling failure | used | give up, slow down
MAIL | 450 4.7.1 Error: too much mail from a.test | used | reconnect, slow down
end of data | 451 4.7.500 Server busy | used | give up, slow down
RCPT | 454 Throttling failure | used | give up, slow down
RCPT | 451 4.7.1 Ratelimit exceeded | used | reject recipient, slow down, but not down
RCPT | 450 4.7.1 jo@first-rate.test: Later | used | reject recipient
MAIL | 421 4.4.2 Submission rate exceeded | | redial, slow down
RCPT | 450 4.2.1 That user gets mail at too high a rate | used | reject recipient
RCPT | 450 <rate@b.test>: Not now | used | reject recipient

MAIL | 451 Later | used | reconnect
MAIL | 530 5.7.0 Authentication required | reused | reconnect
RCPT | 530 5.7.0 Authentication required | used | reconnect
RCPT | 554 5.7.1 <a@b.test>: Relay access denied | used | reconnect
end of data | 451 4.7.0 Temporary server error | used | reconnect
RCPT | 554 5.7.1 <a@b.test>: Recipient address rejected: Access denied | used | reconnect
RCPT | 553 5.7.1 Sender address rejected: not logged in | used | reconnect
RCPT | 550 No | used third | reconnect
RCPT | 530 5.7.0 Authentication required | redone | reject recipient, not the session
MAIL | 451 Later | redone | give up, not the session
MAIL | 451 Later | used repeated | give up

RCPT | 550 5.1.1 No such user | used third | reject recipient
RCPT | 550 No <login@b.test> here | used | reject recipient
RCPT | 504 5.5.2 Helo command rejected | | give up
end of data | 451 4.7.1 Greylisted | used working | give up
end of data | 554 5.7.1 Spam | used overlapped | give up
MAIL | 550 5.7.1 No | used | give up
DATA | fatal | used | give up
`.split("\n").filter(Boolean).map((row) =>
  row.split("|").map((it) => it.trim())
);

Deno.test("decide() follows the table", () => {
  for (const [step, what, facts, expected] of TABLE) {
    const { action, lessons } = decide(incident(step, what, facts));
    assert.deepEqual(
      [step, what, facts, [action, ...lessons].join(", ")],
      [step, what, facts, expected],
    );
  }
});

Deno.test("decide() never sends again what may have been accepted", () => {
  for (const what of [...KINDS, "354 Too many connections this session"]) {
    for (const [, , facts] of TABLE) {
      const { action } = decide(incident("end of data", what, facts));
      assert.equal(action, "maybe sent");
    }
  }
});
