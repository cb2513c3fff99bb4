import type { ChildProcess } from "node:child_process";
import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  type DynamicFeature,
  type ExecuteCommandOptions,
  type StaticFeature,
} from "vscode-languageclient/node";

/** Other schemes, such as the old side of a diff, have no place from which to resolve imports. */
const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "nkpl", scheme }));

export function isProgram(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}

/** The program being edited. No editor is active while the panel has the focus, so then it is one in sight. */
export function currentProgram(): vscode.TextDocument | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editors = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
  return editors.map((editor) => editor.document).find(isProgram);
}

/** The server's commands that the extension registers itself, so that they outlive any one process. */
const ownCommands = ["nkpl.verify", "nkpl.cancel", "nkpl.showTrace"];

export const serverSettings = ["verify", "timeoutSeconds", "memoryMB", "fieldOrder"];

export function readServerSettings(): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration("nkpl");
  const settings = Object.fromEntries(serverSettings.map((key) => [key, configuration.get(key)]));
  // Unless the user has chosen a limit, the server fits one to the machine.
  const memory = configuration.inspect("memoryMB");
  return { ...settings, memoryMB: memory?.workspaceValue ?? memory?.globalValue };
}

/** Speaks to one process, and leaves restarts and the messages about them to its owner. */
export class Client extends LanguageClient {
  constructor(child: ChildProcess, outputChannel: vscode.OutputChannel) {
    super("nkpl", "NKPL", () => Promise.resolve(child), {
      documentSelector,
      outputChannel,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      // A limit given here would come back into force when the setting is cleared. The server asks for it next.
      initializationOptions: () => ({ ...readServerSettings(), memoryMB: undefined }),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
      },
      middleware: {
        workspace: {
          configuration: ({ items }) =>
            items.map(({ section }) => (section === "nkpl" ? readServerSettings() : null)),
        },
      },
    });
  }

  override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
    if ("registrationType" in feature && feature.registrationType.method === ExecuteCommandRequest.method) {
      const commands = feature as DynamicFeature<ExecuteCommandOptions>;
      const register = commands.register.bind(commands);
      commands.register = ({ id, registerOptions }) => {
        const others = registerOptions.commands.filter((command) => !ownCommands.includes(command));
        register({ id, registerOptions: { commands: others } });
      };
    }
    super.registerFeature(feature);
  }

  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** The library rejects a stop during start-up, even where it has asked for the stop itself. */
  override async stop(timeout?: number): Promise<void> {
    await super.stop(timeout).catch(() => undefined);
  }
}
