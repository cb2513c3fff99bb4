import type { Picture } from "../src/panel/messages";
import { button, element } from "./dom";

// Only what Graphviz needs for shapes and text is copied: no links, images, styles or handlers.
const tags = new Set(["svg", "g", "path", "polygon", "polyline", "ellipse", "text", "tspan"]);
const attributes =
  /^(class|viewBox|transform|d|points|[cr]?[xy]|(fill|stroke)(-opacity|-width|-dasharray)?|font-(family|size|weight|style)|text-anchor)$/;

function copy(source: Element): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", source.localName);
  for (const { name, value } of source.attributes) if (attributes.test(name)) node.setAttribute(name, value);
  for (const child of source.childNodes) {
    if (child instanceof Text) node.append(child.data);
    else if (child instanceof Element && tags.has(child.localName)) node.append(copy(child));
  }
  return node;
}

const zoomStep = 1.4;
/** Below this scale labels cannot be read, so a picture scrolls rather than shrinks further. */
const minScale = 0.7;

export function renderPicture(picture: Picture, description: string): HTMLElement {
  if ("error" in picture) return element("p", "muted", picture.error);
  const parsed = new DOMParser().parseFromString(picture.svg, "image/svg+xml");
  if (parsed.querySelector("parsererror"))
    return element("p", "muted", "Graphviz's drawing could not be read.");
  const svg = copy(parsed.documentElement);
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", description);

  const natural = parseFloat(parsed.documentElement.getAttribute("width") ?? "") * 1.2;
  const canvas = element("div", "canvas", svg);
  canvas.tabIndex = 0;
  svg.style.width = `clamp(${natural * minScale}px, 100%, ${natural}px)`;
  // Once it is on the page, start a wide picture at its first node.
  requestAnimationFrame(() => {
    const first = svg.querySelector(".node")?.getBoundingClientRect();
    const frame = canvas.getBoundingClientRect();
    if (first) canvas.scrollLeft += first.left + first.width / 2 - (frame.left + frame.width / 2);
  });

  const zoom = (factor: number): void => {
    const [x, y] = [canvas.clientWidth / 2, canvas.clientHeight / 2];
    const centre = { x: canvas.scrollLeft + x, y: canvas.scrollTop + y };
    svg.style.width = `${svg.getBoundingClientRect().width * factor}px`;
    canvas.scrollTo(centre.x * factor - x, centre.y * factor - y);
  };
  const fit = (): void => {
    svg.style.width = `min(100%, ${natural}px)`;
  };
  const tools = element(
    "div",
    "zoom",
    button("tool", "−", "Zoom out", () => zoom(1 / zoomStep)),
    button("tool", "+", "Zoom in", () => zoom(zoomStep)),
    button("tool", "Fit", "Fit to the width", fit),
  );
  return element("figure", "", canvas, tools);
}
