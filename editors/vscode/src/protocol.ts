// What the server adds to the Language Server Protocol. Every string is plain text.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

/** Every status, the most important first. */
export const statuses = [
  "failed",
  "blocked",
  "running",
  "queued",
  "unknown",
  "unverified",
  "passed",
] as const;
export type Status = (typeof statuses)[number];

export interface Check {
  range: Range;
  status: Status;
  milliseconds?: number;
}

export function isDecided(check: Check | undefined): boolean {
  return check !== undefined && !["queued", "running", "unverified"].includes(check.status);
}

/** The notification `nkpl/status`. */
export interface StatusParams {
  uri: string;
  version: number;
  done: boolean;
  checks: Check[];
}

export interface Note {
  location: Location;
  text: string;
}

export interface Hop {
  label: string;
  values: string[];
  changed: boolean[];
  rules: Note[];
}

export interface Trace {
  title: string;
  truncated: boolean;
  fields: string[];
  hops: Hop[];
  dot: string;
}

/** The result of `nkpl/trace`. */
export interface Report {
  range: Range;
  version: number;
  status: Status;
  check: string;
  summary: string;
  details: string[];
  bindings: { name: string; value: string }[];
  traces: Trace[];
  related: Note[];
  inputs: string;
}

export type DiagramKind = "forward" | "backward" | "policy" | "automaton";

/** The result of `nkpl/dot`. */
export interface Diagram {
  range: Range;
  kind: DiagramKind;
  expression: string;
  dot: string;
  truncated: boolean;
}
