import * as vscode from "vscode";
import { toRange, type Checks } from "./checks";
import { markImage } from "./marks";
import { statuses } from "./protocol";

/** Marks the first line of each check with its status. */
export function showGutterMarks(context: vscode.ExtensionContext, checks: Checks): void {
  const decorations = statuses.map((status) => {
    const style = (theme: "light" | "dark"): vscode.ThemableDecorationRenderOptions => ({
      gutterIconPath: vscode.Uri.parse(markImage(status, theme)),
      gutterIconSize: "80%",
    });
    const type = vscode.window.createTextEditorDecorationType({
      light: style("light"),
      dark: style("dark"),
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    });
    return { status, type };
  });

  function paint(editor: vscode.TextEditor): void {
    const all = checks.get(editor.document.uri)?.checks ?? [];
    for (const { status, type } of decorations) {
      const starts = all.filter((check) => check.status === status).map((check) => check.range.start);
      editor.setDecorations(
        type,
        starts.map((start) => toRange({ start, end: start })),
      );
    }
  }

  context.subscriptions.push(
    ...decorations.map(({ type }) => type),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(paint)),
    checks.onDidChange((uri) => {
      vscode.window.visibleTextEditors
        .filter(({ document }) => document.uri.toString() === uri.toString())
        .forEach(paint);
    }),
  );
}
