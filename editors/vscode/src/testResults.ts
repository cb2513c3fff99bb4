import * as vscode from "vscode";
import type { Check } from "./protocol";
import { meanings } from "./text";

/** Records the status of each item's check in a run. An item's id is the index of its check. */
export function record(
  run: vscode.TestRun,
  uri: vscode.Uri,
  items: vscode.TestItem[],
  checks: readonly Check[],
): void {
  const problems = new Map<number, string[]>();
  for (const { range, severity, message } of vscode.languages.getDiagnostics(uri)) {
    if (severity > vscode.DiagnosticSeverity.Warning) continue;
    problems.set(range.start.line, [...(problems.get(range.start.line) ?? []), message]);
  }

  function explain({ range, status }: Check): vscode.TestMessage {
    const messages: string[] = [];
    for (let line = range.start.line; line <= range.end.line; line++)
      messages.push(...(problems.get(line) ?? []));
    return new vscode.TestMessage(messages.join("\n\n") || meanings[status]);
  }

  for (const item of items) {
    const check = checks[Number(item.id)];
    switch (check?.status) {
      case "passed":
        run.passed(item, check.milliseconds);
        break;
      case "failed":
        run.failed(item, explain(check), check.milliseconds);
        break;
      case "blocked":
      case "unknown":
        run.errored(item, explain(check), check.milliseconds);
        break;
      case "running":
        run.started(item);
        break;
      case "queued":
        run.enqueued(item);
        break;
      default:
        run.skipped(item);
    }
  }
}
