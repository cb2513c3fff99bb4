// Takes the screenshots in docs/images, of the packaged extension in the real editor.
// ImageMagick makes them small.

import { execFileSync } from "node:child_process";
import path from "node:path";
import { repository } from "../test/editor/codeServer";
import { Workbench } from "../test/editor/workbench";

const viewport = { width: 1440, height: 676 };
const editorWidth = 800;
const firstLine = 17;
const themes = { dark: "Default Dark Modern", light: "Default Light Modern" };

async function take(name: string, theme: string): Promise<void> {
  const workbench = await Workbench.launch({
    viewport,
    scale: 1.25,
    settings: {
      "workbench.colorTheme": theme,
      "workbench.activityBar.location": "hidden",
      "workbench.layoutControl.enabled": false,
      "breadcrumbs.enabled": false,
      "editor.fontSize": 13,
      "editor.scrollbar.horizontal": "hidden",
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

    await page.mouse.move(viewport.width / 2, viewport.height / 2);
    await page.mouse.down();
    await page.mouse.move(editorWidth, viewport.height / 2, { steps: 4 });
    await page.mouse.up();
    await workbench.goTo(1, 1);
    for (let line = 1; line < firstLine; line++) await page.keyboard.press("Control+ArrowDown");
    await page.waitForTimeout(1000);
    await panel.locator("td .link", { hasText: "line 34" }).hover();
    // Scroll bars take a moment to fade.
    await page.waitForTimeout(3000);
    // The title bar is left out: it shows the browser's menu and the temporary folder.
    const top = (await page.locator(".part.editor").first().boundingBox())?.y ?? 0;
    const clip = { x: 0, y: top, width: viewport.width, height: viewport.height - top };
    const file = path.join(repository, `docs/images/vscode-${name}.png`);
    await page.screenshot({ path: file, clip });
    execFileSync("mogrify", ["+dither", "-colors", "255", "-strip", file]);
  } finally {
    await workbench.close();
  }
}

async function main(): Promise<void> {
  for (const [name, theme] of Object.entries(themes)) await take(name, theme);
}

void main();
