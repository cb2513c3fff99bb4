import assert from "node:assert/strict";
import { editorTests, eventually, expectText } from "./workbench";

const scenario = editorTests();

scenario("members follow their field, and a failed check on a prefix shows an address", async (workbench) => {
  const { page, panel, suggestions } = workbench;
  const lines = [
    "field @sw : {gateway, web}",
    "field @proto : {tcp, udp}",
    'check @dst ∈ 10.0.0.0/8 ⋅ @if="<b>&lt;\\"" ⊑ @dst ∉ 10.1.2.0/24',
  ];
  await workbench.open(workbench.workspace({ "a.nkpl": `${lines.join("\n")}\n` }), "a.nkpl");
  await workbench.expectMarks({ 3: "failed" });

  await workbench.goTo(4, 1);
  await page.keyboard.type("p = @sw \\notin {");
  await eventually(async () =>
    assert.deepEqual(await suggestions.locator(".label-name").allTextContents(), ["gateway", "web"]),
  );
  await page.keyboard.press("Tab");
  await eventually(async () => assert.equal((await workbench.lines())[3], "p = @sw ∉ {gateway}"));

  await workbench.goTo(3, 1);
  await workbench.command("NKPL: Show Trace");
  const trace = panel.locator(".trace").first();
  await expectText(trace.locator("tbody tr").first(), /10\.1\.2\.0.*"<b>&lt;\\""/);
  await expectText(trace.locator("figure"), /10\.1\.2\.0.*"<b>&lt;\\""/);
  await expectText(panel.locator(".inputs"), /@dst ∈ 10\.1\.2\.0\/24/);
});
