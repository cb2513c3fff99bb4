// What the extension and the panel's page say to each other.

import type { Diagram, DiagramKind, Location, Report, Status } from "../protocol";

export type Tab = "trace" | "diagram";

export type Picture = { svg: string } | { error: string };

export type Content =
  | { type: "notice"; text: string }
  | { type: "undecided"; location: Location; status: Status; check: string }
  /** There is one picture for each of the report's traces. */
  | { type: "report"; uri: string; report: Report; pictures: Picture[]; whole: boolean }
  | { type: "diagram"; uri: string; diagram: Diagram; picture: Picture };

export interface Controls {
  tab: Tab;
  /** The panel stays on its subject when the cursor moves. */
  pinned: boolean;
  /** Undefined leaves the choice to the server. */
  kind: DiagramKind | undefined;
}

export type ToPage =
  | { type: "controls"; controls: Controls }
  | { type: "content"; content: Content }
  /** What is shown may no longer be true, and new content will follow. */
  | { type: "outdated" };

export type FromPage =
  | { type: "ready" }
  | { type: "controls"; controls: Controls }
  | { type: "open"; location: Location }
  | { type: "preview"; location?: Location }
  | { type: "copy"; text: string }
  | { type: "verify" | "cancel"; location: Location }
  | { type: "whole" };
