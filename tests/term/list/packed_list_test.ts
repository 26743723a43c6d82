// @ts-nocheck Tests need no type annotations.
import assert from "node:assert/strict";
import { PackedList } from "../../../term/list/packed_list.ts";

Deno.test("A packed list gives back every item, packed or not", () => {
  const items = Array.from({ length: 5000 }, (_, i) => "é😀".repeat(i % 4) + i);
  items[7] = "";
  items[8] = "\ud83d";
  items[9] = "\ude00";
  items[1500] = { label: "a", value: 1 };
  items[2500] = "x".repeat(2 ** 21);
  const list = new PackedList(items.slice(0, 3));
  for (const item of items.slice(3)) list.push(item);
  assert.deepEqual(Array.from(list, (_, i) => list.at(i)), items);
});
