// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import {
  addressesIn,
  parseAddressList,
} from "../../../smtp/mime/address_list.ts";
import { addressField, valueOf } from "../../../smtp/mime/field.ts";
import { readAddressItems } from "../../../smtp/mime/input/values.ts";
import { Random } from "../../random.ts";

const rewrite = (value) =>
  valueOf(addressField("Cc", readAddressItems("Cc", value)));

Deno.test("an address list is written back with commas and quotes", () => {
  for (
    const [input, written = input] of [
      ['"Roe, Jane" <j@a.test>, k@b.test'],
      ["Team: a@x.test, Bo <b@x.test>;, c@x.test"],
      ["undisclosed-recipients:;"],
      ['"a@one.test x"@two.test'],
      ["jo@[192.0.2.1], jo@[IPv6:2001:db8::1], jo@localhost"],
      ["!#$%&'*+-/=?^_`{|}~@a.test, jö@a.test"],
      ["=?utf-8?Q?J=C3=B6?= <j@a.test>"],
      ["a@x.test; b@x.test", "a@x.test, b@x.test"],
      ["  a@x.test ,, b@x.test,  ", "a@x.test, b@x.test"],
      ["Jo (the (real\\)) one) <j@a.test> (home)", "Jo <j@a.test>"],
      ["j (x) @ (y) a.test", "j@a.test"],
      ["John Q. Public <j@a.test>", '"John Q. Public" <j@a.test>'],
      ['"Say \\"hi\\"" < j@a.test >', '"Say \\"hi\\"" <j@a.test>'],
      ["j@a.test <j@a.test>", '"j@a.test" <j@a.test>'],
      ["<@relay.test,@other.test:j@a.test>", "j@a.test"],
      ["jo@bücher.test, jo@ＡＢ.test", "jo@xn--bcher-kva.test, jo@ab.test"],
      ["Jö <j@a.test>", "=?utf-8?B?SsO2?= <j@a.test>"],
      ["Jö: j@a.test;", "=?utf-8?B?SsO2?= : j@a.test;"],
    ]
  ) {
    assert.equal(rewrite(input), written);
  }
});

Deno.test("a name given apart is always text", () => {
  const name = 'x" <spy@c.test>, "y';
  const list = parseAddressList(rewrite({ name, address: "j@a.test" }));
  assert.deepEqual(list, [{ name, address: "j@a.test" }]);
  assert.match(
    rewrite({ name: "=?utf-8?q?x?=", address: "j@a.test" }),
    /^=\?utf-8\?B\?/,
  );
});

Deno.test("a malformed address is refused and quoted, never repaired", () => {
  for (
    const input of [
      "jo",
      "jo@",
      "@a.test",
      "a@b@c.test",
      "a@x.test b@x.test",
      "j o@a.test",
      "jo@a .test",
      ".jo@a.test",
      "jo.@a.test",
      "j..o@a.test",
      "jo@a..test",
      "jo@a.test.",
      "jo@-a.test",
      "jo@a_b.test",
      "jo@[300.0.0.1]",
      "jo@[IPv6:xyz]",
      "jo@ü.test/x",
      "jo@ü%41.test",
      "j(c)o@a.test",
      "Jo <jo@a.test",
      "jo@a.test>",
      "<a@x.test> <b@x.test>",
      "a@x.test <b@x.test>",
      "<>",
      "(jo@a.test",
      "mailto:jo@a.test",
      "A: B: jo@a.test;;",
      `jo@${"a".repeat(64)}.test`,
    ]
  ) {
    assert.throws(() => parseAddressList(input), (error) => {
      assert(error instanceof SyntaxError);
      return error.message.startsWith('Cannot use the address "');
    }, input);
  }
  assert.throws(
    () => parseAddressList("jo\u200b@a.test"),
    /"jo\\u\{200b\}@a.test"/,
  );
  assert.throws(() => parseAddressList("jo@a\u00ad.test"), SyntaxError);
  assert.throws(
    () => parseAddressList("Roe, Jane <j@a.test>"),
    /Roe is no mailbox, quote/,
  );
  assert.throws(() => rewrite({ address: "a@x.test, b@x.test" }), SyntaxError);
});

Deno.test("any list that is written parses back to the same mailboxes", () => {
  const random = new Random(1);
  const word = (chars, longest) =>
    random.list(1, longest, () => random.pick(chars)).join("");
  for (let round = 0; round < 1000; round++) {
    const list = random.list(1, 6, () => ({
      name: random.chance(0.2) ? "" : word('ab  .,;:<>@()[]"\\', 90),
      address: `${
        random.chance(0.3) ? `"${word("a @,;:<>()", 9)}"` : word("ab+-'", 9)
      }@${word("xy", 9)}.test`,
    }));
    const tidy = list.map(({ name, address }) => ({
      name: name.trim().replace(/ +/g, " "),
      address,
    }));
    assert.deepEqual(parseAddressList(rewrite(list)), tidy);
  }
});

Deno.test("any text is either refused or gives addresses that it holds", () => {
  const random = new Random(2);
  const pieces = ["a", "b.test", "@", "a@b.test", ...' ,;:<>"\\().[]'];
  let accepted = 0;
  for (let round = 0; round < 20_000; round++) {
    const text = random.list(1, 7, () => random.pick(pieces)).join("");
    let list;
    try {
      list = parseAddressList(text);
    } catch (error) {
      assert(error instanceof SyntaxError, text);
      continue;
    }
    for (const address of addressesIn(list)) {
      accepted++;
      for (const half of address.split("@")) assert(text.includes(half), text);
    }
  }
  assert(accepted > 300);
});

Deno.test("an address list has a limit", () => {
  assert.equal(parseAddressList("a@b.test,".repeat(10_000)).length, 10_000);
  assert.throws(
    () => parseAddressList("a@b.test,".repeat(10_001)),
    /over 10000 addresses/,
  );
});
