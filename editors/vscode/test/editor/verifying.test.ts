import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { editorTests, eventually, expectText } from "./workbench";

const scenario = editorTests();

scenario("a failed check is explained, repaired, and turns green", async (workbench) => {
  const { page, editor, panel } = workbench;
  await workbench.open(workbench.workspace(), "refactoring.nkpl", 45);
  await editor.locator(".squiggly-error").first().waitFor();
  await workbench.expectMarks({ 41: "passed", 42: "passed", 45: "failed" });
  await expectText(workbench.statusBar, /^1 failed 2 passed$/);

  await workbench.goTo(45, 9);
  await workbench.expectHover(/check-failed/, /office/, /imap/);
  await workbench.goTo(37, 29);
  await workbench.expectHover(/forward/i, /backward/i, /@sw=core/);

  await workbench.command("NKPL: Show Trace");
  await expectText(panel.locator(".status"), /^Failed$/);
  const trace = panel.locator(".trace").first();
  await expectText(trace.locator("tbody tr").first(), /^input .*imap/);
  await expectText(trace.locator("mark"), /^core edge (mail|web)$/);
  await expectText(trace.locator("figure"), /office.*core.*edge/);

  await panel.locator("td .link", { hasText: "line 34" }).click();
  await workbench.expectCursor("Ln 34,");
  await page.keyboard.press("End");
  await page.keyboard.press("Control+Backspace");
  await page.keyboard.type("mail ");
  await workbench.goTo(45, 1);
  await workbench.expectMarks({ 41: "passed", 42: "passed", 45: "passed" });
  await editor.locator(".squiggly-error").waitFor({ state: "detached" });
  await expectText(workbench.statusBar, /^3 passed$/);
  await expectText(panel.locator(".status"), /^Passed$/);
});

/** A counter that needs 2^40 hops to come round, and a check that has to follow it all the way. */
function endlessProgram(): string {
  const bits = Array.from({ length: 40 }, (_, i) => `@b${i}`);
  const increment = bits.reduceRight((rest, bit) => `(${bit}=0⋅${bit}←1 ∪ ${bit}=1⋅${bit}←0⋅${rest})`, "⊤");
  return [
    `hop = ${increment} ⋅ δ`,
    `zero = ${bits.map((bit) => `${bit}=0`).join("⋅")}`,
    "check zero ⋅ hop⋆ ≡ zero ⋅ (⊤ ∪ hop) ⋅ (hop ⋅ hop)⋆",
    "check @a=1 ≢ ⊥",
  ].join("\n");
}

scenario("a slow check shows as running, and can be cancelled and started again", async (workbench) => {
  const { panel } = workbench;
  const settings = { "nkpl.timeoutSeconds": 0, "nkpl.verify": "manual" };
  await workbench.open(workbench.workspace({ "slow.nkpl": endlessProgram() }, settings), "slow.nkpl", 3);
  await workbench.expectMarks({ 3: "unverified", 4: "unverified" });
  await workbench.command("NKPL: Show Trace");
  await expectText(panel.locator(".status"), /^Unverified$/);

  const ways = [() => workbench.command("NKPL: Cancel Verification"), () => workbench.pressInPanel("Cancel")];
  for (const cancel of ways) {
    await workbench.statusBar.click();
    await workbench.expectMarks({ 3: "running", 4: "passed" });
    // Paused, the check cannot reach its memory limit, however slow the editor is.
    const server = await workbench.pauseServer();
    try {
      await expectText(panel.locator(".status"), /^Running$/);
      await cancel();
    } finally {
      process.kill(server, "SIGCONT");
    }
    await workbench.expectMarks({ 3: "unverified", 4: "passed" });
    await expectText(workbench.statusBar, /^1 unverified 1 passed$/);
  }
});

scenario("limits and errors have marks, and settings apply at once", async (workbench) => {
  const program = `${endlessProgram()}\ncheck missing ≡ ⊥\n`;
  const folder = workbench.workspace({ "slow.nkpl": program }, { "nkpl.verify": "manual" });
  await workbench.open(folder, "slow.nkpl");
  await workbench.expectMarks({ 3: "unverified", 4: "unverified", 5: "blocked" });
  await workbench.goTo(4, 3);
  await workbench.command("NKPL: Verify Check at Cursor");
  await workbench.expectMarks({ 3: "unverified", 4: "passed", 5: "blocked" });
  await workbench.setWorkspaceSettings({ "nkpl.timeoutSeconds": 1 });
  await workbench.expectMarks({ 3: "unknown", 4: "passed", 5: "blocked" });
  await workbench.goTo(3, 1);
  await workbench.expectHover(/nkpl\.timeoutSeconds/);

  await workbench.setWorkspaceSettings({ "nkpl.timeoutSeconds": 0, "nkpl.memoryMB": 64 });
  await workbench.goTo(3, 1);
  await workbench.expectHover(/nkpl\.memoryMB/);
});

scenario("the Testing view lists checks, runs them and follows edits", async (workbench) => {
  const { page } = workbench;
  const row = (text: string): Locator => page.locator(".test-explorer .monaco-list-row", { hasText: text });
  const expectState = (text: string, state: RegExp): Promise<void> =>
    eventually(async () => assert.match((await row(text).getAttribute("aria-label")) ?? "", state));

  const files = { "a.nkpl": "x = @a=1\ncheck x ≢ ⊥\n\ncheck x ≡ @a=2\n" };
  await workbench.open(workbench.workspace(files, { "nkpl.verify": "manual" }), "a.nkpl");
  await workbench.expectMarks({ 2: "unverified", 4: "unverified" });
  await workbench.command("Testing: Focus on Test Explorer View");
  await row("campus.nkpl").waitFor();
  assert.equal(await row("topology.nkpl").count(), 0);

  await workbench.command("Test: Run All Tests");
  await expectState("campus.nkpl", /Passed/);
  await expectState("refactoring.nkpl", /Failed/);
  await workbench.expectMarks({ 2: "passed", 4: "failed" });
  await eventually(async () => {
    if ((await row("a.nkpl").getAttribute("aria-expanded")) === "false")
      await row("a.nkpl").locator(".monaco-tl-twistie").click();
    assert.equal(await row("check x").count(), 2);
  });
  await expectState("check x ≡ @a=2", /Failed/);
  await row("check x ≢ ⊥").locator(".label").click();
  await workbench.expectCursor("Ln 2,");

  await workbench.goTo(1, 9);
  await page.keyboard.press("Backspace");
  await page.keyboard.type("2");
  await expectState("check x ≡ @a=2", /Skipped/);
  await workbench.command("NKPL: Verify File");
  await expectState("check x ≡ @a=2", /Passed/);
});

scenario("symbols, brackets, comments and snippets can be typed", async (workbench) => {
  const { page } = workbench;
  const expectLines = (...lines: RegExp[]): Promise<void> =>
    eventually(async () => {
      const found = await workbench.lines();
      lines.forEach((line, i) => assert.match(found[i] ?? "", line));
    });
  await workbench.open(workbench.workspace({ "new.nkpl": "" }), "new.nkpl");
  await workbench.goTo(1, 1);
  await page.keyboard.type("check (@a\\gets1 \\cup \\delta)\\star \\cdot @a\\ne2 \\nequiv ");
  await expectLines(/^check \(@a←1 ∪ δ\)⋆ ⋅ @a≠2 ≢ $/);
  await page.keyboard.type("\\bot");
  await expectLines(/ ≢ ⊥$/);
  await workbench.expectMarks({ 1: "passed" });

  await page.keyboard.press("Control+z");
  await expectLines(/ ≢ \\bot$/);
  await page.keyboard.press("Control+y");
  await page.keyboard.press("Control+/");
  await expectLines(/^-- check .* ⊥$/);
  await workbench.expectMarks({});

  await page.keyboard.press("Control+Enter");
  await workbench.command("Snippets: Insert Snippet");
  await page.locator(".quick-input-widget .monaco-list-row", { hasText: "isolated" }).click();
  await expectLines(/^--/, /^check @sw=source ⋅ network ⋅ @sw=target ≡ ⊥$/);
});

scenario("several cursors type symbols, and the server's own commands run", async (workbench) => {
  const { page } = workbench;
  await workbench.open(workbench.workspace({ "a.nkpl": "check @a=1\ncheck @b=2" }), "a.nkpl");
  await workbench.goTo(1, 11);
  await workbench.command("Add Cursor Below");
  await page.keyboard.type(" \\nequiv \\bot");
  await eventually(async () =>
    assert.deepEqual(await workbench.lines(), ["check @a=1 ≢ ⊥", "check @b=2 ≢ ⊥"]),
  );
  await workbench.expectMarks({ 1: "passed", 2: "passed" });

  await workbench.goTo(1, 8);
  await workbench.command("Source Action...");
  const action = page.locator(".action-widget .monaco-list-row", { hasText: "packet sets" });
  await action.waitFor();
  await eventually(async () => {
    await page.keyboard.press("ArrowDown");
    assert.match((await action.getAttribute("class")) ?? "", /focused/);
  });
  await page.keyboard.press("Enter");
  await expectText(workbench.editor.locator(".view-lines"), /forward.*@a=1/i);
});
