import assert from "node:assert/strict";
import { test } from "node:test";
import type { Status } from "../../src/protocol";
import { oneLine, tally, withoutIcons, withoutLinks } from "../../src/text";

test("a label is one bounded line", () => {
  assert.equal(oneLine("check a -- why\r\n  ≡ b", 20), "check a ≡ b");
  assert.equal(oneLine("𝒻𝒻𝒻𝒻", 3), "𝒻𝒻…");
});

test("a tally puts the weightiest status first", () => {
  const start = { line: 0, character: 0 };
  const all: Status[] = ["passed", "unknown", "passed", "failed"];
  assert.deepEqual(tally(all.map((status) => ({ status, range: { start, end: start } }))), [
    { status: "failed", count: 1 },
    { status: "unknown", count: 1 },
    { status: "passed", count: 2 },
  ]);
});

test("users' text makes no link and no icon", () => {
  assert.doesNotMatch(withoutLinks("[a](command:x) [b](command:y)"), /\]\(/);
  assert.equal(withoutIcons("$(bug).nkpl"), "\\$(bug).nkpl");
});
