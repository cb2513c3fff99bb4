import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { parseRawGrammar, Registry } from "vscode-textmate";

const file = path.join(__dirname, "../../syntaxes/nkpl.tmLanguage.json");
const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file)),
});

/** Each token of a line with its innermost scope, leaving out spaces and brackets. */
async function tokens(line: string): Promise<[string, string][]> {
  const grammar = await registry.loadGrammar("source.nkpl");
  assert.ok(grammar);
  return grammar
    .tokenizeLine(line, null)
    .tokens.map(({ startIndex, endIndex, scopes }): [string, string] => [
      line.slice(startIndex, endIndex),
      scopes.at(-1) ?? "",
    ])
    .filter(([text]) => /[^\s()]/.test(text));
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
];

for (const [line, token, scope] of cases) {
  test(`${token} in ${line} is ${scope}`, async () => {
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
  for (const line of names.flatMap((name) => readFileSync(path.join(examples, name), "utf8").split("\n"))) {
    assert.deepEqual(
      (await tokens(line)).filter(([, scope]) => scope === "source.nkpl"),
      [],
      line,
    );
  }
});
