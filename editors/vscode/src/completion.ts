import * as vscode from "vscode";
import { endsAtValue } from "./symbols";
import { withIconsBroken } from "./text";

/** Opens the list of values after a symbol such as `←` that was not typed itself, and so triggered nothing. */
export async function offerValues(): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (
    !editor ||
    !vscode.workspace.getConfiguration("editor", editor.document).get("suggestOnTriggerCharacters")
  )
    return;
  const { line, character } = editor.selection.active;
  if (!endsAtValue(editor.document.lineAt(line).text.slice(0, character))) return;
  // With `auto`, the list behaves as if it had opened by itself: it selects nothing, and hides if empty.
  await vscode.commands.executeCommand("editor.action.triggerSuggest", { auto: true });
}

type Completions = vscode.CompletionItem[] | vscode.CompletionList | null | undefined;

/** Has a symbol from the list lead on to values, and keeps the names of files from showing icons. */
export function adaptCompletions(list: Completions): Completions {
  for (const item of Array.isArray(list) ? list : (list?.items ?? [])) {
    if (item.kind === vscode.CompletionItemKind.Operator)
      item.command = { title: "", command: "nkpl.offerValues" };
    if (typeof item.label === "string" && item.label.includes("$(")) {
      item.filterText ??= item.label;
      item.label = withIconsBroken(item.label);
    }
  }
  return list;
}
