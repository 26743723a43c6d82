// What the spam filters have in common.

import { Buffer } from "node:buffer";
import { type Arrival, ORIGIN } from "./routes.ts";

/** A filter's opinion of one message. */
export interface Score {
  total: number;
  /** The points of each rule that fired, which may be zero or negative. */
  rules: Record<string, number>;
}

/** The scores by the names of the messages. */
export type Scores = Record<string, Score>;

/** The rules that cost points, in alphabetical order. */
export function penalties({ rules }: Score): string[] {
  return Object.keys(rules).filter((rule) => rules[rule]! > 0).sort();
}

/**
 * The message as the recipient's server hands it to a filter. Filters skip many
 * rules for mail from loopback, so the trace in its place tells of an application
 * that logged in to a server on the Internet.
 */
export function withTrace(arrival: Arrival): Uint8Array<ArrayBuffer> {
  const { originator, recipient, received, raw } = arrival;
  const time = received.slice(received.lastIndexOf(";") + 1).trim();
  const trace = [
    `Return-Path: <${originator}>`,
    `Received: from ${ORIGIN.name} (${ORIGIN.name} [${ORIGIN.ip}])`,
    "\tby mx.example.org (Postfix) with ESMTPS id 4F1A62C0B7",
    `\tfor <${recipient}>; ${time}`,
    "Received: from app.example.com (app.example.com [10.0.0.7])",
    `\tby ${ORIGIN.name} (Postfix) with ESMTPSA id 9C3E51D8A2;`,
    `\t${time}`,
    "",
  ];
  return new Uint8Array(Buffer.concat([Buffer.from(trace.join("\r\n")), raw]));
}
