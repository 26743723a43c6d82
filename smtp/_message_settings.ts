// The options of one message: checked, and with their defaults.

import {
  checkCount,
  checkDelay,
  checkObserver,
  checkType,
} from "./_check_option.ts";
import { checkKeys, listOf, wrongType } from "./mime/check.ts";
import { type DkimKey, type DkimOptions, loadDkimKey } from "./mime/dkim.ts";
import type { DraftSettings } from "./mime/draft.ts";
import { type Field, readFields } from "./mime/field.ts";
import type { MessageOptions } from "./options.ts";
import type { DsnOptions } from "./protocol/commands.ts";
import type { TransactionSettings } from "./protocol/transaction.ts";

export interface MessageSettings extends DraftSettings, TransactionSettings {
  readonly retries: number;
  readonly retryDelay: number;
  readonly signals: readonly AbortSignal[];
}

export const MESSAGE_OPTIONS: readonly (keyof MessageOptions)[] = [
  "originator",
  "recipients",
  "headers",
  "readHeaders",
  "atLeastOne",
  "dkim",
  "dsn",
  "requireTls",
  "retries",
  "retryDelay",
  "onProgress",
  "signal",
];

const DEFAULTS: MessageSettings = {
  originator: undefined,
  recipients: undefined,
  fields: [],
  readHeaders: false,
  atLeastOne: false,
  dkim: undefined,
  dsn: undefined,
  requireTls: false,
  retries: 0,
  retryDelay: 1000,
  onProgress: undefined,
  signals: [],
};

/** Lays `options` over `base`. Headers replace those of their name; every signal counts. */
export function messageSettings(
  options: MessageOptions,
  base: MessageSettings = DEFAULTS,
): MessageSettings {
  const flag = (name: "readHeaders" | "atLeastOne" | "requireTls") =>
    checkType(name, options[name], "boolean") ?? base[name];
  const { signal, dkim, dsn } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw wrongType('"signal"', signal, "an AbortSignal");
  }
  return {
    originator: options.originator ?? base.originator,
    recipients: options.recipients ?? base.recipients,
    fields: layOver(readFields(options.headers), base.fields),
    readHeaders: flag("readHeaders"),
    atLeastOne: flag("atLeastOne"),
    dkim: dkim === undefined ? base.dkim : keyLoader(listOf(dkim)),
    dsn: dsn === undefined ? base.dsn : checkDsn(dsn),
    requireTls: flag("requireTls"),
    retries: checkCount("retries", options.retries, 0) ?? base.retries,
    retryDelay: checkDelay("retryDelay", options.retryDelay, 0) ??
      base.retryDelay,
    onProgress: checkObserver("onProgress", options.onProgress) ??
      base.onProgress,
    signals: signal ? [...base.signals, signal] : base.signals,
  };
}

function layOver(
  fields: readonly Field[],
  base: readonly Field[],
): readonly Field[] {
  if (base.length === 0) return fields;
  const keys = new Set(fields.map(({ key }) => key));
  return fields.concat(base.filter(({ key }) => !keys.has(key)));
}

function keyLoader(options: readonly DkimOptions[]): DraftSettings["dkim"] {
  if (options.length === 0) return undefined;
  let keys: Promise<DkimKey[]> | undefined;
  return () => keys ??= Promise.all(options.map(loadDkimKey));
}

function checkDsn(dsn: DsnOptions): DsnOptions {
  checkKeys('"dsn"', dsn, ["notify", "return", "envelopeId"]);
  checkType("dsn.return", dsn.return, "string");
  checkType("dsn.envelopeId", dsn.envelopeId, "string");
  const event = "(?:success|failure|delay)";
  const rules = [
    [
      "notify",
      new RegExp(`^(?:never|${event}(?:,${event}){0,2})$`),
      '"never", or a list of "success", "failure" and "delay"',
    ],
    ["return", /^(?:headers|full)$/, '"headers" or "full"'],
    ["envelopeId", /^[ -~]{1,100}$/, "1 to 100 printable ASCII characters"],
  ] as const;
  for (const [key, pattern, expected] of rules) {
    if (dsn[key] === undefined || pattern.test(String(dsn[key]))) continue;
    throw new RangeError(
      `Cannot use ${
        JSON.stringify(dsn[key])
      } as "dsn.${key}": pass ${expected}`,
    );
  }
  return structuredClone(dsn);
}
