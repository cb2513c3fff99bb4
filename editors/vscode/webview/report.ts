import { markImage } from "../src/marks";
import type { Content, Picture } from "../src/panel/messages";
import type { Hop, Note, Status, Trace } from "../src/protocol";
import { meanings } from "../src/text";
import { button, element, fileName, link, send, sentence, type Child } from "./dom";
import { renderPicture } from "./picture";

export function renderReport({
  uri,
  report,
  pictures,
  whole,
}: Extract<Content, { type: "report" }>): Child[] {
  const bindings = report.bindings.map(({ name, value }) => `${name} = ${value}`).join(", ");
  return [
    element("header", "", renderStatus(report.status), link({ uri, range: report.range })),
    element("pre", "source", report.check),
    bindings !== "" &&
      (report.status !== "passed" || report.traces.length > 0) &&
      element("p", "bindings", "With ", element("code", "", bindings)),
    element("p", "summary", sentence(report.summary, report.summaryParts)),
    ...report.details.map((detail, i) => element("p", "detail", sentence(detail, report.detailParts?.[i]))),
    ...report.traces.map((trace, i) => renderTrace(trace, pictures[i], uri, whole)),
    report.related.length > 0 && renderRelated(report.related, uri),
    report.inputs !== "" && renderInputs(report.shortInputs ?? report.inputs),
  ];
}

export function renderUndecided({
  location,
  status,
  check,
}: Extract<Content, { type: "undecided" }>): Child[] {
  const [type, label] =
    status === "unverified" ? (["verify", "Verify"] as const) : (["cancel", "Cancel"] as const);
  return [
    element("header", "", renderStatus(status), link(location)),
    element("pre", "source", check),
    element("p", "summary", meanings[status]),
    button("action", label, `${label} this check`, () => send({ type, location })),
  ];
}

function renderStatus(status: Status): HTMLElement {
  const marks = (["light", "dark"] as const).map((theme) => {
    const image = element("img", `mark ${theme}`);
    image.src = markImage(status, theme);
    image.alt = "";
    return image;
  });
  return element("h1", `status ${status}`, marks, status.charAt(0).toUpperCase() + status.slice(1));
}

function renderTrace(trace: Trace, picture: Picture | undefined, uri: string, whole: boolean): HTMLElement {
  const hasRules = trace.hops.some(({ rules }) => rules.length > 0);
  const head = element(
    "tr",
    "",
    element("th", "", "Hop"),
    trace.fields.map((field) => element("th", "field", `@${field}`)),
    hasRules && element("th", "rules", "Rule"),
  );
  const rows = trace.hops.map((hop) => {
    const row = renderHop(hop, trace.fields);
    if (hasRules)
      row.append(
        element(
          "td",
          "rules",
          hop.rules.map((rule) => renderNote(rule, uri, "code")),
        ),
      );
    return row;
  });
  const showAll = button("link", "Show every hop", "Fetch the uncut trace", () => send({ type: "whole" }));
  return element(
    "section",
    "trace",
    element("h2", "", trace.title),
    picture !== undefined && renderPicture(picture, "The packet's path"),
    element("div", "scroll", element("table", "", element("thead", "", head), element("tbody", "", rows))),
    trace.truncated && element("p", "muted", "Some hops are left out. ", !whole && showAll),
  );
}

function renderHop(hop: Hop, fields: string[]): HTMLElement {
  const label = element("th", "", hop.label);
  label.scope = "row";
  const cells = fields.map((_, i) => {
    const value = hop.values[i] ?? "";
    if (!hop.changed[i]) return element("td", "value", element("span", "", value));
    const mark = element("mark", "", value);
    mark.title = "Changed at this hop";
    return element("td", "value", mark);
  });
  return element("tr", "", label, cells);
}

function renderNote(
  { location, text, textParts }: Note,
  shownUri: string,
  tag: "code" | "span",
): HTMLElement {
  const line = location.range.start.line + 1;
  const place = location.uri === shownUri ? `line ${line}` : `${fileName(location.uri)}:${line}`;
  return element(
    "div",
    "note",
    link(location, [
      element(tag, "", tag === "code" ? text : sentence(text, textParts)),
      " ",
      element("span", "place", place),
    ]),
  );
}

function renderRelated(notes: Note[], uri: string): HTMLElement {
  const items = notes.map((note) => element("li", "", renderNote(note, uri, "span")));
  return element("section", "related", element("h2", "", "Where to look"), element("ul", "", items));
}

function renderInputs(inputs: string): HTMLElement {
  const copy = button("tool", "Copy", "Copy as NKPL", () => send({ type: "copy", text: inputs }));
  return element(
    "section",
    "inputs",
    element("h2", "", "Inputs that fail", copy),
    element("pre", "source", inputs),
  );
}
