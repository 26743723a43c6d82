import type { SaslMechanism } from "./mechanism.ts";

/** RFC 2195. */
export const cramMd5: SaslMechanism = {
  name: "CRAM-MD5",
  start: ({ username, password }) => ({
    async respond(challenge) {
      const { createHmac } = await import("node:crypto");
      const digest = createHmac("md5", password).update(challenge);
      return `${username} ${digest.digest("hex")}`;
    },
  }),
};
