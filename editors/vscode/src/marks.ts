import type { Status } from "./protocol";

/** Each status has a shape of its own, so that nobody has to tell them apart by colour alone. */
const marks: Record<Status, { light: string; dark: string; shape: string }> = {
  passed: { light: "#1a7f37", dark: "#57c976", shape: '<path d="m3 8.5 3.4 3.4L13 4.6" stroke-width="2"/>' },
  failed: {
    light: "#d1242f",
    dark: "#e5484d",
    shape:
      '<circle cx="8" cy="8" r="6" fill="currentColor"/><path d="m5.6 5.6 4.8 4.8m0-4.8-4.8 4.8" stroke="#fff"/>',
  },
  blocked: {
    light: "#bc4c00",
    dark: "#f0883e",
    shape: '<circle cx="8" cy="8" r="5.5"/><path d="m4.2 11.8 7.6-7.6"/>',
  },
  unknown: {
    light: "#9a6700",
    dark: "#e3b341",
    shape: '<path d="M5 5.6C5 1.8 11 1.8 11 5.6 11 7.8 8 7.6 8 10m0 3.2v.1" stroke-width="2"/>',
  },
  running: {
    light: "#0969da",
    dark: "#58a6ff",
    shape:
      '<path d="M8 2.5A5.5 5.5 0 1 1 2.5 8"><animateTransform attributeName="transform" type="rotate" ' +
      'from="0 8 8" to="360 8 8" dur="1.2s" repeatCount="indefinite"/></path>',
  },
  queued: {
    light: "#6e7781",
    dark: "#8b949e",
    shape: '<circle cx="8" cy="8" r="5.5"/><path d="M8 5v3l2 1.5"/>',
  },
  unverified: { light: "#6e7781", dark: "#8b949e", shape: '<circle cx="8" cy="8" r="4"/>' },
};

/** The mark of a status, as the address of an image. */
export function markImage(status: Status, theme: "light" | "dark"): string {
  const mark = marks[status];
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" color="${mark[theme]}" fill="none" ` +
    `stroke="currentColor" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round">` +
    `<title>${status}</title>${mark.shape}</svg>`;
  return `data:image/svg+xml;base64,${btoa(svg)}`;
}
