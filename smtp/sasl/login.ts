import type { SaslMechanism } from "./mechanism.ts";

/** The user name, then the password. Servers word their prompts freely, so those are ignored. */
export const login: SaslMechanism = {
  name: "LOGIN",
  start({ username, password }) {
    const answers = [username, password];
    return { respond: () => answers.shift() ?? "" };
  },
};
