import { readFile, stat } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { findDocument, labelOf, type Checks, type Verdicts } from "./checks";
import { nextOf } from "./events";
import { isDecided } from "./protocol";
import type { Server } from "./server";
import { record } from "./testResults";
import { messageOf, withoutIcons } from "./text";

/** The least time between two reports for a file, since each adds an entry to the list of test runs. */
const reportEveryMs = 400;
/** Bounds on the search of the workspace. Other files are listed once they are opened. */
const searchedFiles = 2000;
const searchedBytes = 1 << 20;

/** Lists checks in the Testing view, and keeps their results in step with the server's. */
export class Testing {
  private readonly controller = vscode.tests.createTestController("nkpl", "NKPL checks");
  private readonly timers = new Map<string, NodeJS.Timeout>();
  /** For each file that is being verified, the run that shows it. */
  private readonly openRuns = new Map<string, vscode.TestRun>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly checks: Checks,
  ) {
    const { controller } = this;
    controller.resolveHandler = async (item) => {
      if (item?.uri) await vscode.workspace.openTextDocument(item.uri);
      else await this.search();
    };
    controller.refreshHandler = () => this.search();
    controller.createRunProfile(
      "Verify",
      vscode.TestRunProfileKind.Run,
      (request) => this.run(request),
      true,
    );
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.nkpl");
    context.subscriptions.push(
      controller,
      watcher,
      watcher.onDidCreate((uri) => this.listIfClosed(uri)),
      watcher.onDidChange((uri) => this.listIfClosed(uri)),
      watcher.onDidDelete((uri) => this.listIfClosed(uri)),
      checks.onDidChange((uri) => this.schedule(uri)),
    );
  }

  private async search(): Promise<void> {
    const found = await vscode.workspace.findFiles("**/*.nkpl", undefined, searchedFiles);
    const listed = itemsOf(this.controller.items).flatMap((file) => file.uri ?? []);
    for (const uri of [...listed, ...found]) await this.listIfClosed(uri);
  }

  /** Lists a closed file if it has a check. Open files are listed from the statuses that the server sends. */
  private async listIfClosed(uri: vscode.Uri): Promise<void> {
    const listed = await hasCheck(uri);
    if (this.checks.get(uri)) return;
    if (listed) this.fileItem(uri);
    else this.controller.items.delete(uri.toString());
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    let file = this.controller.items.get(uri.toString());
    if (!file) {
      const name = vscode.workspace.asRelativePath(uri);
      file = this.controller.createTestItem(uri.toString(), withoutIcons(path.basename(name)), uri);
      if (path.dirname(name) !== ".") file.description = path.dirname(name);
      file.sortText = name;
      file.canResolveChildren = true;
      this.controller.items.add(file);
    }
    return file;
  }

  private listChecks(document: vscode.TextDocument, verdicts: Verdicts): vscode.TestItem {
    const file = this.fileItem(document.uri);
    const items = verdicts.checks.map((check, index) => {
      // The item has no range, which would give it a second mark in the gutter. The URI's fragment takes
      // the user to the line instead.
      const uri = document.uri.with({ fragment: `L${check.range.start.line + 1}` });
      const item = this.controller.createTestItem(String(index), withoutIcons(labelOf(document, check)), uri);
      item.sortText = String(index).padStart(8, "0");
      const old = file.children.get(item.id);
      return old?.label === item.label && old.uri?.fragment === uri.fragment ? old : item;
    });
    file.children.replace(items);
    return file;
  }

  private schedule(uri: vscode.Uri): void {
    const key = uri.toString();
    if (this.timers.has(key)) return;
    const file = this.controller.items.get(key);
    if (file) this.controller.invalidateTestResults(file);
    this.timers.set(
      key,
      setTimeout(() => this.reportVerdicts(uri), reportEveryMs),
    );
  }

  /** Shows the verdicts that the server has reached without being asked. */
  private reportVerdicts(uri: vscode.Uri): void {
    const key = uri.toString();
    this.timers.delete(key);
    const previous = this.openRuns.get(key);
    this.openRuns.delete(key);
    previous?.end();

    const [document, verdicts] = [findDocument(uri), this.checks.get(uri)];
    if (!document || !verdicts) {
      void this.listIfClosed(uri);
      return;
    }
    if (verdicts.checks.length === 0) {
      this.controller.items.delete(key);
      return;
    }
    const file = this.listChecks(document, verdicts);
    const run = this.controller.createTestRun(new vscode.TestRunRequest([file]), file.label, false);
    record(run, uri, itemsOf(file.children), verdicts.checks);
    if (verdicts.done) {
      run.end();
      return;
    }
    this.openRuns.set(key, run);
    run.token.onCancellationRequested(() => {
      if (this.openRuns.get(key) === run) this.cancel(uri);
    });
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request, undefined, false);
    if (!request.include) await this.search();
    const wanted = (item: vscode.TestItem): boolean => !request.exclude?.includes(item);
    for (const item of (request.include ?? itemsOf(this.controller.items)).filter(wanted)) {
      if (run.token.isCancellationRequested) break;
      try {
        await this.verify(run, item, wanted);
      } catch (error) {
        run.errored(item, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
  }

  private async verify(
    run: vscode.TestRun,
    item: vscode.TestItem,
    wanted: (item: vscode.TestItem) => boolean,
  ): Promise<void> {
    const uri = vscode.Uri.parse((item.parent ?? item).id);
    const document = await vscode.workspace.openTextDocument(uri);
    const cancellation = run.token.onCancellationRequested(() => this.cancel(uri));
    try {
      const known = await this.until(uri, run.token, () => true);
      if (!known) return;
      const check = item.parent && known.checks[Number(item.id)];
      run.started(item);
      await this.server.execute("nkpl.verify", uri, check?.range.start);
      const verdicts = await this.until(
        uri,
        run.token,
        ({ done, checks }) => done || isDecided(check && checks[Number(item.id)]),
      );
      if (!verdicts) return;
      const children = itemsOf(this.listChecks(document, verdicts).children);
      record(run, uri, children.filter(item.parent ? ({ id }) => id === item.id : wanted), verdicts.checks);
    } finally {
      cancellation.dispose();
    }
  }

  /** Waits for verdicts that satisfy a condition. Gives nothing if the run is cancelled or the file closes. */
  private async until(
    uri: vscode.Uri,
    token: vscode.CancellationToken,
    ready: (verdicts: Verdicts) => boolean,
  ): Promise<Verdicts | undefined> {
    while (!token.isCancellationRequested && findDocument(uri)) {
      if (this.server.state.kind === "stopped") throw new Error(this.server.state.reason);
      const verdicts = this.checks.get(uri);
      if (verdicts && ready(verdicts)) return verdicts;
      await nextOf(this.checks.onDidChange, this.server.onDidChangeState, token.onCancellationRequested);
    }
    return undefined;
  }

  private cancel(uri: vscode.Uri): void {
    void vscode.commands.executeCommand("nkpl.cancel", uri);
  }
}

function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

async function hasCheck(uri: vscode.Uri): Promise<boolean> {
  try {
    const info = await stat(uri.fsPath);
    if (!info.isFile() || info.size > searchedBytes) return false;
    const text = await readFile(uri.fsPath, "utf8");
    return /(?:^|\bdo)[ \t]*check\b/m.test(text.replace(/--.*/g, ""));
  } catch {
    return false;
  }
}
