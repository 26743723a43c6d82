// Who a message is from and for, as far as servers are concerned.

import {
  addressesIn,
  checkCount,
  parseAddressList,
  readAddresses,
} from "./address_list.ts";
import { fromBinary } from "./bytes.ts";
import { listOf } from "./check.ts";
import { type Field, valueOf } from "./field.ts";
import { isResent } from "./header.ts";
import { type AddrSpec, unique } from "./mailbox.ts";
import type { Addresses } from "./message.ts";

/** The sender that the option or else `fields` name. `""` is the null sender. */
export function originatorOf(
  fields: readonly Field[],
  originator: Addresses | undefined,
): AddrSpec | "" | undefined {
  if (originator === undefined) {
    return listed(fields, /^(?:resent-)?from$/)[0] ??
      listed(fields, /^(?:resent-)?sender$/)[0];
  }
  if (originator === "" || originator === "<>") return "";
  const addresses = addressesIn(readAddresses('"originator"', originator));
  if (addresses.length !== 1) {
    throw new RangeError(
      `Cannot use ${addresses.length} addresses as "originator": give one, or "" for the null sender`,
    );
  }
  return addresses[0];
}

/** The recipients that the option or else `fields` name, each once. */
export function recipientsOf(
  fields: readonly Field[],
  recipients: Addresses | undefined,
): AddrSpec[] {
  const addresses = recipients === undefined
    ? listed(fields, /^(?:resent-)?(?:to|cc|bcc)$/)
    : listOf(recipients).flatMap((item) =>
      // The one mailbox that RFC 5321 lets go without a domain.
      typeof item === "string" && /^postmaster$/i.test(item)
        ? item as AddrSpec
        : addressesIn(readAddresses('"recipients"', item))
    );
  checkCount(addresses.length);
  return unique(addresses);
}

/** If there is any Resent-* field, that family counts in place of the usual one. */
function listed(fields: readonly Field[], keys: RegExp): AddrSpec[] {
  const resent = fields.some(isResent);
  const addresses = [];
  for (const field of fields) {
    if (!keys.test(field.key) || isResent(field) !== resent) continue;
    const list = field.addresses ?? parseAddressList(decode(valueOf(field)));
    addresses.push(...addressesIn(list));
    checkCount(addresses.length);
  }
  return addresses;
}

/** Names in a stored header may be in any charset; an address that is not UTF-8 is refused. */
function decode(binary: string): string {
  return new TextDecoder().decode(fromBinary(binary)).replaceAll(
    "\ufffd",
    "\x1a",
  );
}
