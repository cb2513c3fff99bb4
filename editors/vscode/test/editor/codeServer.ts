import { execFile, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";

export const extension = path.resolve(__dirname, "../..");
export const repository = path.resolve(extension, "../..");

const tools = path.resolve(repository, process.env.NKPL_TOOLS ?? ".ci/tools");
const entry = path.join(tools, "code-server/node_modules/code-server/out/node/entry.js");

export function writeJson(file: string, value: unknown): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(value));
}

export interface CodeServer {
  child: ChildProcess;
  /** The host and port. */
  authority: string;
  stop(): Promise<void>;
}

/** Starts VS Code's server with nkpl.vsix freshly installed, keeping all its state under `home`. */
export async function startCodeServer(
  home: string,
  settings: object,
  askForTrust: boolean,
): Promise<CodeServer> {
  if (!existsSync(entry)) throw new Error(`${entry} is missing. .ci/vscode installs it.`);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    LANG: "C.UTF-8",
    EXTENSIONS_GALLERY: "{}",
  };
  const data = path.join(home, "data");
  writeJson(path.join(data, "User/settings.json"), settings);
  // Built-in extensions report to their makers in spite of --disable-telemetry.
  writeJson(path.join(data, "Machine/settings.json"), { "telemetry.telemetryLevel": "off" });
  const common = [entry, "--user-data-dir", data, "--extensions-dir", path.join(home, "extensions")];
  await promisify(execFile)(
    process.execPath,
    [...common, "--install-extension", path.join(extension, "nkpl.vsix")],
    { env },
  );

  const flags = [
    ...["--bind-addr", "127.0.0.1:0", "--auth", "none", "--ignore-last-opened"],
    ...["--disable-telemetry", "--disable-update-check", "--disable-proxy"],
    ...(askForTrust ? [] : ["--disable-workspace-trust"]),
  ];
  // In a process group of its own, so that its extension hosts and their servers end with it.
  const child = spawn(process.execPath, [...common, ...flags], { env, detached: true });
  const kill = (): void => {
    if (child.pid !== undefined && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
  };
  process.once("exit", kill);

  const authority = await new Promise<string>((resolve, reject) => {
    let log = "";
    const read = (chunk: Buffer): void => {
      log += chunk.toString();
      const address = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (address) resolve(address);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("exit", () => reject(new Error(`code-server ended:\n${log}`)));
  });

  async function stop(): Promise<void> {
    process.off("exit", kill);
    if (child.exitCode !== null) return;
    kill();
    await once(child, "exit");
  }
  return { child, authority, stop };
}
