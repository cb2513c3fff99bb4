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

export function isPending(check: { status: Status } | undefined): boolean {
  return check?.status === "queued" || check?.status === "running";
}

export function isDecided(check: { status: Status }): boolean {
  return !isPending(check) && check.status !== "unverified";
}

/** The notification `nkpl/status`. */
export interface StatusParams {
  uri: string;
  version: number;
  done: boolean;
  checks: Check[];
}

/** A piece of a sentence. A place is a file's name, perhaps with a line. An older server sends no parts. */
export interface Part {
  kind: "prose" | "code" | "place";
  text: string;
}

export interface Note {
  location: Location;
  text: string;
  textParts?: Part[];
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
  summaryParts?: Part[];
  details: string[];
  detailParts?: Part[][];
  bindings: { name: string; value: string }[];
  traces: Trace[];
  related: Note[];
  inputs: string;
  shortInputs?: string;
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
