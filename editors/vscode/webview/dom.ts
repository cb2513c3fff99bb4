import type { FromPage } from "../src/panel/messages";
import type { Location } from "../src/protocol";

const host = acquireVsCodeApi();

export function send(message: FromPage): void {
  host.postMessage(message);
}

export type Child = Node | string | false;

/** Builds an element. Strings become text nodes, which is how users' text stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children.flat()) if (child !== false) node.append(child);
  return node;
}

export function button(
  className: string,
  label: Child | Child[],
  title: string,
  action: () => void,
): HTMLButtonElement {
  const node = element("button", className, label);
  node.title = title;
  node.addEventListener("click", action);
  return node;
}

/** A sentence of the server's, which puts NKPL between backticks. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? element("code", "quoted", part) : part));
}

export function fileName(uri: string): string {
  return decodeURIComponent(uri.slice(Math.max(uri.lastIndexOf("/"), uri.indexOf(":")) + 1));
}

/** A link to a place in a file. By default it reads `file:line`. */
export function link(location: Location, label?: Child | Child[]): HTMLButtonElement {
  const place = `${fileName(location.uri)}:${location.range.start.line + 1}`;
  const node = button("link", label ?? place, `Go to ${place}`, () => send({ type: "open", location }));
  // VS Code polls for the panel's focus. If a click took it, that news could come after the editor
  // has the keyboard, and make the panel the active editor again.
  node.addEventListener("mousedown", (event) => event.preventDefault());
  node.addEventListener("pointerenter", () => send({ type: "preview", location }));
  node.addEventListener("pointerleave", () => send({ type: "preview" }));
  return node;
}
