import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { editorTests, eventually, expectText } from "./workbench";

const scenario = editorTests();

scenario("users' text stays text, and links cross files", async (workbench) => {
  const { page, panel } = workbench;
  const name = "<img id=x src=x onerror=alert(1)><i>é&amp;#%.nkpl";
  const files = {
    [name]: "\nroute = @sw=1 ⋅ @sw←2 ∪ @sw=2 ⋅ @sw←3\n",
    "a.nkpl": `import "${name}"\ncheck route ⋅ δ ⋅ route ≡ ⊥\n`,
  };
  await workbench.open(workbench.workspace(files), "a.nkpl", 2);
  await workbench.expectMarks({ 2: "failed" });
  await page.locator(".codelens-decoration a", { hasText: /trace/i }).click();
  const rule = panel.locator("td .link", { hasText: `${name}:2` }).first();
  await rule.waitFor();
  assert.equal(await panel.locator("main").locator("#x, i").count(), 0);

  const breach = await panel.locator("main").evaluate(
    (main) =>
      new Promise<string>((resolve) => {
        document.addEventListener("securitypolicyviolation", (event) => resolve(event.violatedDirective));
        const script = document.createElement("script");
        script.textContent = "document.dispatchEvent(new Event('securitypolicyviolation'))";
        main.append(script);
      }),
  );
  assert.equal(breach, "script-src-elem");

  await workbench.goTo(1, 1);
  await rule.hover();
  await page.mouse.down();
  assert.equal(await page.locator(".editor-instance textarea:focus").count(), 1, "a link took the keyboard");
  await page.mouse.up();
  await page.locator(".editor-group-container").first().locator(".tab.active", { hasText: name }).waitFor();
  await workbench.expectCursor("Ln 2,");
  await expectText(panel.locator(".status"), /^Failed$/);

  // The check is in the other file, and the panel follows a change to what it imports.
  await page.keyboard.press("End");
  await page.keyboard.insertText("0");
  await expectText(panel.locator("mark"), /^2 30$/);
});

scenario("the diagram follows the cursor and the theme, unless pinned", async (workbench) => {
  const { panel } = workbench;
  const files = { "a.nkpl": "set = @colour=7 ⋅ @shade←8\nwalk = (@hop←1 ⋅ δ)⋆\ncheck set ≢ walk\n" };
  await workbench.open(workbench.workspace(files), "a.nkpl");
  await workbench.goTo(3, 8);
  await workbench.command("NKPL: Show Diagram");
  await expectText(panel.locator("h1"), /^Decision diagram$/);
  await expectText(panel.locator("figure"), /shade/);

  await workbench.goTo(3, 14);
  await expectText(panel.locator("h1"), /^Automaton$/);
  await workbench.pressInPanel("Pin");
  await panel.getByRole("button", { name: "Pin", pressed: true }).waitFor();
  await workbench.goTo(3, 8);
  await workbench.pressInPanel("Forward");
  await expectText(panel.locator("main"), /come out.* walk /);

  const ink = (): Promise<string> =>
    panel
      .locator("svg text")
      .first()
      .evaluate((text) => getComputedStyle(text).fill);
  await workbench.setWorkspaceSettings({ "workbench.colorTheme": "Default Dark Modern" });
  await eventually(async () => assert.equal(await ink(), "rgb(204, 204, 204)"));
  await workbench.setWorkspaceSettings({ "workbench.colorTheme": "Default Light Modern" });
  await eventually(async () => assert.equal(await ink(), "rgb(59, 59, 59)"));
});

scenario("a long trace is cut until it is asked for, and the panel outlives a reload", async (workbench) => {
  const { panel } = workbench;
  const steps = Array.from({ length: 250 }, (_, i) => `@n=${i}⋅@n←${i + 1}`).join(" ∪ ");
  const files = { "a.nkpl": `step = ${steps}\ncheck @n=0 ⋅ (step ⋅ δ)⋆ ⋅ @n=250 ≡ ⊥\n` };
  await workbench.open(workbench.workspace(files), "a.nkpl");
  await workbench.expectMarks({ 2: "failed" });
  await expectText(workbench.statusBar, /^1 failed$/);
  await workbench.statusBar.click();
  await workbench.pressInPanel("Show every hop");
  await eventually(async () => assert.equal(await panel.locator("tbody tr").count(), 252));

  // The status bar finds its file while the panel has the focus, and opens the trace afresh.
  await workbench.statusBar.click();
  await panel.getByRole("button", { name: "Show every hop" }).waitFor();

  await Promise.all([workbench.page.waitForEvent("load"), workbench.command("Developer: Reload Window")]);
  await expectText(panel.locator(".status"), /^Failed$/);
});

scenario("a click on the status bar works while an update is on its way", async (workbench) => {
  const files = { "p.nkpl": "p = ⊤\n", "a.nkpl": 'import "p.nkpl"\ncheck ⊤ ≡ ⊥\ncheck p ≡ ⊤\n' };
  const folder = workbench.workspace(files);
  await workbench.open(folder, "a.nkpl");
  await expectText(workbench.statusBar, /^1 failed 1 passed$/);

  // The window is kept busy while the import changes, so it clicks before it has heard of that.
  const busy = workbench.page.waitForEvent("console", (message) => message.text() === "busy");
  const clicked = workbench.statusBar.locator("a").evaluate((item: HTMLElement) => {
    console.log("busy");
    for (const end = performance.now() + 2000; performance.now() < end;);
    item.click();
  });
  await busy;
  writeFileSync(path.join(folder, "p.nkpl"), "p = @a=1\n");
  await clicked;
  await expectText(workbench.statusBar, /^2 failed$/);
  await expectText(workbench.panel.locator(".status"), /^Failed$/);
});
