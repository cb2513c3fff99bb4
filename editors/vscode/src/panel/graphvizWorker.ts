// The thread that lays out graphs. It answers each DOT text with a picture.

import { parentPort } from "node:worker_threads";
import { instance } from "@viz-js/viz";
import type { Picture } from "./messages";

const viz = instance();

async function draw(dot: string): Promise<Picture> {
  const result = (await viz).render(dot, { format: "svg" });
  if (result.status === "success") return { svg: result.output };
  return { error: `Graphviz could not draw this: ${result.errors.map(({ message }) => message).join("; ")}` };
}

parentPort?.on("message", (dot: string) => {
  void draw(dot).then((picture) => parentPort?.postMessage(picture));
});
