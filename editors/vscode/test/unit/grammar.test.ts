import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const file = path.join(__dirname, "../../syntaxes/nkpl.tmLanguage.json");
const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file)),
});

/** Each token of a text with its innermost scope, leaving out spaces and brackets. */
async function tokens(text: string): Promise<[string, string][]> {
  const grammar = await registry.loadGrammar("source.nkpl");
  assert.ok(grammar);
  const found: [string, string][] = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const result = grammar.tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of result.tokens)
      found.push([line.slice(startIndex, endIndex), scopes.at(-1) ?? ""]);
    state = result.ruleStack;
  }
  return found.filter(([token]) => /[^\s(){}]/.test(token));
}

const cases: [line: string, token: string, scope: string][] = [
  ["check a ≡ b -- c", "-- c", "comment"],
  ["@pt<--1", "-1", "constant.numeric"],
  ["@pt<--1", "<-", "keyword.operator"],
  ['import "a--b.nkpl"', '"a--b.nkpl"', "string"],
  ["import “a.nkpl”", "“a.nkpl”", "string"],
  ["dropped ⋅ duplex", "dropped", "entity.name.function"],
  ["δ′ ⋅ h₁", "δ′", "entity.name.function"],
  ["a⋅δ", "δ", "constant.language"],
  ["@check=web", "@check", "variable.other.property"],
  ["@sw←web", "web", "variable.other.constant"],
  ["web = 4", "web", "variable.other.constant"],
  ["in ⋅ net ⋅ do", "in", "entity.name.function"],
  ["in ⋅ net ⋅ do", "do", "entity.name.function"],
  ["for i in 0..n do check a == b", "in", "keyword.control"],
  ["for i in 0..n do check a == b", "do", "keyword.control"],
  ["@sw in 0..9", "in", "keyword.operator"],
  ["exists @sw in ⋅ net", "in", "entity.name.function"],
  ["check a !== drop", "!==", "keyword.control.relation"],
  ['graphviz "out\\" a', "a", "entity.name.function"],
  ["field @a, @b : ipv4", "field", "keyword.control"],
  ["field @a, @b : ipv4", "@b", "variable.other.property"],
  ["field @a, @b : ipv4", "ipv4", "support.type"],
  ["field @a : ip..mac", "ip", "variable.other.constant"],
  ["field @sw : {web, db}", "db", "variable.other.constant"],
  ["field ⋅ rewrite ⋅ mac", "field", "entity.name.function"],
  ["field ⋅ rewrite ⋅ mac", "rewrite", "entity.name.function"],
  ["field ⋅ rewrite ⋅ mac", "mac", "entity.name.function"],
  ["rewrite(@dst, pool) ⋅ net", "rewrite", "support.function"],
  ["rewrite(@dst, pool) ⋅ net", "pool", "variable.other.constant"],
  ["rewrite(@dst, pool) ⋅ net", "net", "entity.name.function"],
  ["@dst=10.0.0.1.p", "10.0.0.1", "constant.numeric.address"],
  ["@dst ∉ fe80::/10", "fe80::", "constant.numeric.address"],
  ["@dst ∉ fe80::/10", "∉", "keyword.operator"],
  ["@dst ∈ ::1..fe80::1", "fe80::1", "constant.numeric.address"],
  ["@hw:=aa:00:5e:10:00:01", "aa:00:5e:10:00:01", "constant.numeric.address"],
  ["@flags=0x02/0x1F", "0x1F", "constant.numeric"],
  ["@a=0xor@b=1", "0", "constant.numeric"],
  ['@if="a\\"--b" ⋅ p', '"a\\"--b"', "string"],
  ["office = {a, b}", "office", "variable.other.constant"],
  ["@dst in office", "in", "keyword.operator"],
  ["@dst in office", "office", "variable.other.constant"],
  ["exists @a, @b in", "in", "entity.name.function"],
  ["@ttl←(t - (u * 2)) ⋅ net", "u", "variable.other.constant"],
  ["@ttl←(t - (u * 2)) ⋅ net", "net", "entity.name.function"],
  ["p=(a + b)", "b", "entity.name.function"],
  ["for i in 0..(n - 1) do check a == b", "do", "keyword.control"],
  ["a = @f ∈ {\n  b,\n  c\n} ⋅ d", "c", "variable.other.constant"],
  ["a = @f ∈ {\n  b,\n  c\n} ⋅ d", "d", "entity.name.function"],
  ["a = @f ∈ {{b,\ncheck c ≡ c", "check", "keyword.control"],
];

for (const [line, token, scope] of cases) {
  test(`${token} in ${JSON.stringify(line)} is ${scope}`, async () => {
    const all = await tokens(line);
    assert.ok(
      all.some(([text, found]) => text === token && found.startsWith(scope)),
      JSON.stringify(all),
    );
  });
}

test("every token of the examples has a scope", async () => {
  const examples = path.join(__dirname, "../../../../examples");
  const names = readdirSync(examples, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".nkpl"),
  );
  assert.notEqual(names.length, 0);
  for (const name of names) {
    assert.deepEqual(
      (await tokens(readFileSync(path.join(examples, name), "utf8"))).filter(
        ([, scope]) => scope === "source.nkpl",
      ),
      [],
      name,
    );
  }
});
