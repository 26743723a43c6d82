// The options of one message: checked, and with their defaults.

import { OptionReader } from "./option_reader.ts";
import { checkString, quote } from "../shared/check.ts";
import type { DkimOptions } from "../dkim/key.ts";
import { loadSigner } from "../dkim/signer.ts";
import type { Signer } from "../mime/body.ts";
import type { DraftSettings } from "../mime/draft.ts";
import { type Field, makeFields } from "../mime/field.ts";
import {
  listOf,
  type Present,
  readShape,
  type Shape,
  unlessEmpty,
} from "../shared/shape.ts";
import { readAddressItems, readHeaders } from "../mime/input/values.ts";
import { type Dsn, type DsnOptions, xtext } from "../protocol/commands.ts";
import type { TransactionSettings } from "../protocol/transaction.ts";
import { type KeyOption, readKeyOption } from "./idempotency_key.ts";
import type { MessageOptions } from "./options.ts";

export interface MessageSettings extends DraftSettings, TransactionSettings {
  readonly atLeastOne: boolean;
  readonly retries: number;
  readonly retryDelay: number;
  readonly idempotencyKey: KeyOption;
  readonly signals: readonly AbortSignal[];
}

export const MESSAGE_OPTIONS: Shape<MessageOptions> = {
  name: "the options of one send",
  keys: [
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
    "idempotencyKey",
    "onProgress",
    "signal",
  ],
};

const DSN: Shape<DsnOptions> = {
  name: '"dsn"',
  keys: ["notify", "return", "envelopeId"],
  replacements: {
    id: 'use "envelopeId"',
    ret: 'use "return"',
    recipient: "leave it out, notices name each recipient",
  },
};

const NOTIFY_REGEXP =
  /^(?:never|(?:success|failure|delay)(?:,(?:success|failure|delay)){0,2})$/;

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
  idempotencyKey: undefined,
  onProgress: undefined,
  signals: [],
};

/** Lays `options` over `base`. Headers replace those of their name; every signal counts. */
export function messageSettings(
  options: Present<MessageOptions>,
  base: MessageSettings = DEFAULTS,
): MessageSettings {
  const read = new OptionReader(options);
  const flag = (name: "readHeaders" | "atLeastOne" | "requireTls") =>
    read.typed(name, "boolean") ?? base[name];
  const { dkim, dsn } = options;
  const signal = read.signal("signal");
  return {
    originator: readAddressItems('"originator"', options.originator) ??
      base.originator,
    recipients: readAddressItems('"recipients"', options.recipients) ??
      base.recipients,
    fields: layOver(
      makeFields(readHeaders(options.headers) ?? []),
      base.fields,
    ),
    readHeaders: flag("readHeaders"),
    atLeastOne: flag("atLeastOne"),
    dkim: dkim === undefined
      ? base.dkim
      : signerLoader(listOf<DkimOptions>(dkim)),
    dsn: dsn === undefined ? base.dsn : checkDsn(dsn),
    requireTls: flag("requireTls"),
    retries: read.count("retries", 0) ?? base.retries,
    retryDelay: read.delay("retryDelay", 0) ??
      base.retryDelay,
    idempotencyKey: readKeyOption(options.idempotencyKey) ??
      base.idempotencyKey,
    onProgress: read.observer("onProgress") ??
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

function signerLoader(options: readonly DkimOptions[]): DraftSettings["dkim"] {
  if (options.length === 0) return undefined;
  let signer: Promise<Signer> | undefined;
  return () => signer ??= loadSigner(options);
}

function checkDsn(given: DsnOptions): Dsn {
  const dsn = readShape(given, DSN);
  const notify = unlessEmpty(listOf<string>(dsn.notify).join().toLowerCase());
  const quoted = unlessEmpty(
    optionalString("dsn.return", dsn.return),
  )?.toLowerCase().replace(/^hdrs$/, "headers");
  const envelopeId = optionalString("dsn.envelopeId", dsn.envelopeId);
  const refusal = (key: string, value: string, expected: string) =>
    new RangeError(
      `Cannot use ${quote(value)} as "dsn.${key}": pass ${expected}`,
    );
  if (notify !== undefined && !NOTIFY_REGEXP.test(notify)) {
    throw refusal(
      "notify",
      notify,
      '"never", or a list of "success", "failure" and "delay"',
    );
  }
  if (quoted !== undefined && quoted !== "headers" && quoted !== "full") {
    throw refusal("return", quoted, '"headers" or "full"');
  }
  if (envelopeId !== undefined && !/^[!-~]{1,100}$/.test(xtext(envelopeId))) {
    throw refusal(
      "envelopeId",
      envelopeId,
      '1 to 100 printable ASCII characters, of which a space, "+" and "=" count as three',
    );
  }
  return { notify, return: quoted, envelopeId };
}

function optionalString(name: string, value: unknown): string | undefined {
  return value === undefined ? undefined : checkString(`"${name}"`, value);
}
