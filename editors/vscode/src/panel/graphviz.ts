import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf } from "../text";
import type { Picture } from "./messages";

/** Draws DOT on another thread, because a layout can take minutes and cannot be interrupted. */
export class Graphviz {
  private idle: Worker | undefined;

  constructor(
    private readonly script: string,
    private readonly limitSeconds = 30,
  ) {}

  /** Rejects only if `signal` aborts. */
  async draw(dot: string, signal: AbortSignal): Promise<Picture> {
    signal.throwIfAborted();
    const worker = this.idle ?? new Worker(this.script);
    this.idle = undefined;
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    const timer = setTimeout(abort, this.limitSeconds * 1000);
    signal.addEventListener("abort", abort);
    try {
      worker.postMessage(dot);
      const [picture] = (await once(worker, "message", { signal: stop.signal })) as [Picture];
      this.dispose();
      this.idle = worker;
      return picture;
    } catch (error) {
      void worker.terminate();
      signal.throwIfAborted();
      const cause = stop.signal.aborted ? `it took over ${this.limitSeconds} s` : messageOf(error);
      return { error: `Graphviz could not draw this: ${cause}.` };
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
    }
  }

  dispose(): void {
    void this.idle?.terminate();
    this.idle = undefined;
  }
}
