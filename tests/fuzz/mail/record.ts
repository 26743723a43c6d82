// @ts-nocheck Tests need no type annotations.

// What an idempotency store gives back.

import { readRecord } from "../../../smtp/idempotency/record.ts";
import V1 from "../../smtp/idempotency/records_v1.json" with { type: "json" };
import { type Target, words } from "../target.ts";
import { unlessRefused } from "./outcome.ts";

const recipients = words("kim ann old jörg").map((it) => `${it}@example.com`);

export const RECORD_TARGETS: Target[] = [{
  name: "idempotency records",
  corpus: Object.values(V1),
  tokens: words('" , : { } [ ] null + - ? 0 z "text": "result":'),
  async run(input) {
    await unlessRefused(
      () => readRecord(input, { key: "k", recipients }),
      /the idempotency key "k"/,
    );
  },
}];
