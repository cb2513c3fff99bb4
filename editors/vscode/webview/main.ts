// The panel's page. The extension holds all state, and this draws what it is sent.

import type { Content, Controls, Tab, ToPage } from "../src/panel/messages";
import type { DiagramKind } from "../src/protocol";
import { button, element, link, send, type Child } from "./dom";
import { renderPicture } from "./picture";
import { renderReport, renderUndecided } from "./report";

const setLegend =
  "Follow a packet down from the top: a solid arrow for its field's value, or else the dashed one. " +
  "It is in the set if it ends at ⊤.";

const kinds: Record<DiagramKind, { label: string; heading: string; legend: string }> = {
  forward: { label: "Forward", heading: "The packets that come out", legend: setLegend },
  backward: { label: "Backward", heading: "The packets that get through", legend: setLegend },
  policy: {
    label: "Policy",
    heading: "Decision diagram",
    legend:
      "An oval tests a field, and its dashed arrow takes all other values. A diamond's solid arrows set " +
      "that field, and its dashed one keeps it. Packets that reach ⊤ come out.",
  },
  automaton: {
    label: "Automaton",
    heading: "Automaton",
    legend:
      "An arrow between states is what happens to a packet up to the next δ. A box is what happens after the last.",
  },
};

const toolbar = element("nav", "");
const main = element("main", "");
/**
 * The content on show, as JSON. The same content is not drawn again, which keeps scrolling, zoom and
 * selection.
 */
let shown = "";
let subject = "";

function renderControls(controls: Controls): Child[] {
  const toggle = (
    className: string,
    label: string,
    title: string,
    on: boolean,
    change: Partial<Controls>,
  ): Child => {
    const node = button(className, label, title, () =>
      send({ type: "controls", controls: { ...controls, ...change } }),
    );
    node.setAttribute("aria-pressed", String(on));
    return node;
  };
  const tab = (name: Tab, label: string, title: string): Child =>
    toggle("tab", label, title, controls.tab === name, { tab: name });
  const kind = (name: DiagramKind | undefined, label: string, title: string): Child =>
    toggle("tool", label, title, controls.kind === name, { kind: name });
  return [
    tab("trace", "Trace", "The verdict of the check at the cursor"),
    tab("diagram", "Diagram", "A drawing of the expression at the cursor"),
    toggle("tool pin", "Pin", "Stay here when the cursor moves", controls.pinned, {
      pinned: !controls.pinned,
    }),
    controls.tab === "diagram" &&
      element(
        "div",
        "kinds",
        kind(undefined, "Auto", "The automaton of an expression with δ, or else its decision diagram"),
        Object.entries(kinds).map(([name, { label, heading }]) => kind(name as DiagramKind, label, heading)),
      ),
  ];
}

function renderContent(content: Content): Child[] {
  switch (content.type) {
    case "notice":
      return [element("p", "notice", content.text)];
    case "undecided":
      return renderUndecided(content);
    case "report":
      return renderReport(content);
    case "diagram": {
      const { kind, range, expression, truncated } = content.diagram;
      return [
        element("header", "", element("h1", "", kinds[kind].heading), link({ uri: content.uri, range })),
        element("pre", "source", expression),
        truncated && element("p", "muted", "Part is left out, where the picture has “…”."),
        renderPicture(content.picture, kinds[kind].heading),
        element("p", "muted", kinds[kind].legend),
      ];
    }
  }
}

/** Replaces a node's children, and keeps the keyboard on the button that had it. */
function fill(node: HTMLElement, children: Child[]): void {
  const focused = [...node.querySelectorAll("button")].findIndex((each) => each === document.activeElement);
  node.replaceChildren(...children.filter((child) => child !== false));
  if (document.hasFocus()) node.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.type) {
    case "controls":
      fill(toolbar, renderControls(data.controls));
      break;
    case "outdated":
      main.setAttribute("aria-busy", "true");
      break;
    case "content": {
      const key = JSON.stringify(data.content);
      if (key !== shown) fill(main, renderContent(data.content));
      shown = key;
      const source = main.querySelector(".source")?.textContent ?? "";
      if (source !== subject) window.scrollTo(0, 0);
      subject = source;
      main.setAttribute("aria-busy", "false");
    }
  }
});

document.body.append(toolbar, main);
send({ type: "ready" });
