import { MESSAGE_TARGETS } from "./mail/messages.ts";
import { PROTOCOL_TARGETS } from "./mail/protocol.ts";
import { RECORD_TARGETS } from "./mail/record.ts";
import { SERVER_TARGETS } from "./mail/server.ts";
import type { Target } from "./target.ts";

export const TARGETS: Target[] = [
  ...MESSAGE_TARGETS,
  ...PROTOCOL_TARGETS,
  ...RECORD_TARGETS,
  ...SERVER_TARGETS,
];
