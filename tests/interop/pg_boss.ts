// The job queue of docs/production.md, at the version that the tests use.

export { PgBoss } from "npm:pg-boss@12.40.0";
export const PG_BOSS = "npm:pg-boss@12.40.0";
