// @ts-nocheck Tests need no type annotations.
import pg from "npm:pg@8.23.1";
import postgres from "npm:postgres@4.3.0";

/** Each connects as the manual says. */
export const DRIVERS = {
  pg(connectionString) {
    const pool = new pg.Pool({ connectionString }).on("error", () => {});
    return {
      query: (text, values) => pool.query(text, values),
      [Symbol.asyncDispose]: () => pool.end(),
    };
  },
  postgres(url) {
    const sql = postgres(url);
    return {
      query: (text, values) => sql.unsafe(text, values),
      [Symbol.asyncDispose]: () => sql.end(),
    };
  },
};

/** The drivers close their sockets and timers some time after they say so. */
export const LAX = { sanitizeOps: false, sanitizeResources: false };
