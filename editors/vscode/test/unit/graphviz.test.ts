import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { Graphviz } from "../../src/panel/graphviz";

// The bundle, as it ships. `npm run package` builds it.
const script = path.join(__dirname, "../../dist/graphvizWorker.js");
const never = new AbortController().signal;

const nodes = Array.from({ length: 200 }, (_, i) => i);
const tangle = `digraph { ${nodes.flatMap((a) => nodes.map((b) => `${a} -> ${b}`)).join(";")} }`;

test("Graphviz draws, and goes on after bad DOT and after an abort", async (t) => {
  const graphviz = new Graphviz(script, 600);
  t.after(() => graphviz.dispose());
  assert.match(JSON.stringify(await graphviz.draw("digraph {", never)), /"error":.*syntax error/);

  const abort = new AbortController();
  const abandoned = graphviz.draw(tangle, abort.signal);
  abort.abort();
  await assert.rejects(abandoned, { name: "AbortError" });

  assert.match(
    JSON.stringify(await graphviz.draw('digraph { "<b>δ" }', never)),
    /"svg":.*&lt;b&gt;δ<\/text>/,
  );
});

test("a layout ends at its time limit", async () => {
  assert.deepEqual(await new Graphviz(script, 0.2).draw(tangle, never), {
    error: "Graphviz could not draw this: it took over 0.2 s.",
  });
});
