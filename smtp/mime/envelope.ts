// Who a message is from and for, as far as servers are concerned.

import {
  addressesIn,
  type AddressItem,
  checkCount,
  parseAddresses,
  parseAddressList,
} from "./address_list.ts";
import { fromBinary } from "../shared/bytes.ts";
import { type Field, valueOf } from "./field.ts";
import { isResent } from "./header.ts";
import { type AddrSpec, domainOf, unique } from "../shared/mailbox.ts";

/** What is given to overrule the header. */
export interface GivenEnvelope {
  readonly originator: readonly AddressItem[] | undefined;
  readonly recipients: readonly AddressItem[] | undefined;
}

/** The sender that the option or else `fields` name. `""` is the null sender. */
export function originatorOf(
  fields: readonly Field[],
  originator: GivenEnvelope["originator"],
): AddrSpec | "" | undefined {
  if (originator === undefined) {
    return listed(fields, /^(?:resent-)?from$/)[0] ??
      listed(fields, /^(?:resent-)?sender$/)[0];
  }
  const [first] = originator;
  if (originator.length === 1 && (first === "" || first === "<>")) return "";
  const addresses = addressesIn(parseAddresses('"originator"', originator));
  if (addresses.length !== 1) {
    throw new RangeError(
      `Cannot use ${addresses.length} addresses as "originator" or "envelope.from": give one, or "" for the null sender`,
    );
  }
  return addresses[0];
}

/** The recipients that the option or else `fields` name, each once. */
export function recipientsOf(
  fields: readonly Field[],
  recipients: GivenEnvelope["recipients"],
): AddrSpec[] {
  if (recipients === undefined) {
    return unique(listed(fields, /^(?:resent-)?(?:to|cc|bcc)$/));
  }
  const addresses: AddrSpec[] = [];
  for (const item of recipients) {
    // The one mailbox that RFC 5321 lets go without a domain.
    if (typeof item === "string" && /^postmaster$/i.test(item)) {
      addresses.push(item as AddrSpec);
    } else {addresses.push(
        ...addressesIn(parseAddresses('"recipients"', [item])),
      );}
    checkCount(addresses.length);
  }
  return unique(addresses);
}

/** The domain of the author that `fields` name, if there is one that can be read. */
export function authorDomain(fields: readonly Field[]): string | undefined {
  try {
    const author = originatorOf(fields, undefined);
    return author ? domainOf(author) : undefined;
  } catch {
    // Raw mail may have any From, and is sent as it is.
    return undefined;
  }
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
