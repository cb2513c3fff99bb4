// Takes the screenshots in docs/images, of the packaged extension in the real editor.

import path from "node:path";
import { repository } from "../test/editor/codeServer";
import { Workbench } from "../test/editor/workbench";

const themes = { dark: "Default Dark Modern", light: "Default Light Modern" };

async function take(name: string, theme: string): Promise<void> {
  const workbench = await Workbench.launch({
    viewport: { width: 1280, height: 720 },
    scale: 1.5,
    settings: {
      "workbench.colorTheme": theme,
      "workbench.activityBar.location": "hidden",
      "workbench.layoutControl.enabled": false,
      "breadcrumbs.enabled": false,
      "editor.fontSize": 13,
      "editor.scrollBeyondLastLine": false,
      "editor.stickyScroll.enabled": false,
      "editor.occurrencesHighlight": "off",
      "editor.lightbulb.enabled": "off",
    },
  });
  try {
    const { page, panel } = workbench;
    await workbench.open(workbench.workspace(), "refactoring.nkpl", 45);
    await workbench.expectMarks({ 41: "passed", 42: "passed", 45: "failed" });
    await workbench.command("View: Toggle Primary Side Bar Visibility");
    await workbench.command("NKPL: Show Trace");
    await panel.locator('main[aria-busy="false"] svg').first().waitFor();
    await workbench.editor.locator(".codelens-decoration a").first().waitFor();
    await page.keyboard.press("Control+End");
    await page.mouse.move(0, 0);
    // Scroll bars take a moment to fade.
    await page.waitForTimeout(3000);
    // The title bar is left out: it shows the browser's menu and the temporary folder.
    const top = (await page.locator(".part.editor").first().boundingBox())?.y ?? 0;
    const clip = { x: 0, y: top, width: 1280, height: 720 - top };
    await page.screenshot({ path: path.join(repository, `docs/images/vscode-${name}.png`), clip });
  } finally {
    await workbench.close();
  }
}

async function main(): Promise<void> {
  for (const [name, theme] of Object.entries(themes)) await take(name, theme);
}

void main();
