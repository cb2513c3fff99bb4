import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { endsAtValue, finishedAbbreviation, symbols } from "../../src/symbols";

function type(keys: string): string {
  let line = "";
  for (const key of keys) {
    const found = finishedAbbreviation(line, key);
    line += key;
    if (found) line = line.slice(0, found.start) + found.symbol + line.slice(found.end);
  }
  return line;
}

test("every name gives its symbol", () => {
  for (const [name, symbol] of symbols) assert.equal(type(`a \\${name} b`), `a ${symbol} b`);
});

test("a name is replaced at once unless a longer one starts with it", () => {
  assert.equal(type("@sw\\getsweb\\cdot\\delta"), "@sw←web⋅δ");
  assert.equal(type("\\ne"), "\\ne");
  assert.equal(type("@a\\ne1 \\neq \\nequiv \\neg"), "@a≠1 ≠ ≢ ¬");
  assert.equal(type("\\in\\intersect"), "∈∩");
  assert.equal(type("\\not@a\\notin"), "¬@a∉");
});

test("differences and strings keep their backslash", () => {
  for (const text of [
    "a \\ cup ",
    "a \\inner ",
    "a \\in_1",
    "a \\constructor ",
    'import "nets\\top\\in.nkpl"',
    "import “a\\star",
    '@if="a\\"\\top"',
  ]) {
    assert.equal(type(text), text);
  }
  assert.equal(type('graphviz "out" a\\star'), 'graphviz "out" a⋆');
  assert.equal(type('@if="a\\"" \\cup'), '@if="a\\"" ∪');
  assert.equal(type('graphviz "out\\" a\\star'), 'graphviz "out\\" a⋆');
  assert.equal(type('-- 5" \\cup'), '-- 5" ∪');
});

test("values are offered after a field and each name of ←, ≠, ∈ or ∉, and nowhere else", () => {
  for (const [name, symbol] of symbols)
    assert.equal(endsAtValue(type(`f = @sw\\${name} `)), "←≠∈∉".includes(symbol), name);
  for (const text of ["@sw←", "@pt<--1 ⋅ @sw ← co", '@if="a--b" ⋅ @sw ∉ ', "@sw ∉ {", "@sw ∈ { ga"])
    assert.ok(endsAtValue(text), text);
  for (const text of ["@sw≠1", "a ≠ ", "-- @sw←", "@sw←a ∪"]) assert.ok(!endsAtValue(text), text);
});

test("the manual lists every name beside its symbol", () => {
  const manual = readFileSync(path.join(__dirname, "../../../../docs/vscode.md"), "utf8");
  for (const [name, symbol] of symbols)
    assert.match(manual, new RegExp(`\`${symbol}\` \\|[^|]*\`\\\\${name}\``));
});
