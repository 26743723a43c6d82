import type { SaslMechanism } from "./mechanism.ts";

/** RFC 4616. */
export const plain: SaslMechanism = {
  name: "PLAIN",
  start({ username, password }) {
    const initial = `\0${username}\0${password}`;
    // Some servers overlook the initial response and ask again.
    return { initial, respond: () => initial };
  },
};
