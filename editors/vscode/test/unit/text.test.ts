import assert from "node:assert/strict";
import { test } from "node:test";
import type { Status } from "../../src/protocol";
import { forTerminal, labelOf, tally, withoutIcons, withoutLinks } from "../../src/text";

test("a label is one bounded line", () => {
  const lines = ["x = ⊤", "  check a -- why", "  ≡ b c", "𝒻𝒻𝒻𝒻"];
  const label = (from: number, start: number, to: number, end: number, limit?: number): string =>
    labelOf(
      (line) => lines[line] ?? "",
      { start: { line: from, character: start }, end: { line: to, character: end } },
      limit,
    );
  assert.equal(label(1, 2, 2, 5), "check a ≡ b");
  assert.equal(label(3, 0, 3, 8, 3), "𝒻𝒻…");
});

test("a label keeps the dashes that start no comment", () => {
  const code = 'check @if="a\\"--b" ⋅ @pt<--1 ≡ ⊥';
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 99 } };
  assert.equal(
    labelOf(() => `${code} -- "why`, range),
    code,
  );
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
  assert.equal(withoutIcons("$(sync~spin) $(no icon)"), "\\$(sync~spin) $(no icon)");
  assert.equal(forTerminal("a\x1b[2J\tb\u009b"), "a\\x1b[2J\\x09b\\x9b");
});
