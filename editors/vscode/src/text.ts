import { statuses, type Range, type Status } from "./protocol";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Breaks up `[label](target)` with an invisible space. A notification would turn it into a link, which
 * can run a command, and there is no way to escape it.
 */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** Escapes `$(name)`, which a label would turn into an icon. Before anything else, the backslash would show. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\([a-z\d-]+(~[a-z]+)?\)/gi, "\\$&");
}

/** Breaks up `$(name)` with an invisible space, for text that is also shown where a backslash would be seen. */
export function withIconsBroken(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

/** Writes control characters as escapes, so that a terminal does not obey them. */
export function forTerminal(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/**
 * Finds a line's comment and strings, and `<-`, which starts no comment in `@a<--1`. A string is a path,
 * which has no escapes, or a value. Its closing quote is captured.
 */
const commentsAndStrings =
  /<-|(?<comment>--.*)|(?:\b(?:import|graphviz)\s*"|[“”„])[^"“”]*(["“”]?)|"(?:[^"\\]|\\.?)*("?)/g;

export function withoutComment(line: string): string {
  const last = [...line.matchAll(commentsAndStrings)].at(-1);
  return last?.groups?.comment === undefined ? line : line.slice(0, last.index);
}

/** Whether the start of a line ends inside a string, where a backslash is an escape or separates folders. */
export function endsInString(line: string): boolean {
  const last = [...line.matchAll(commentsAndStrings)].at(-1);
  return (last?.[2] ?? last?.[3]) === "";
}

/** Gives the text of a line by its number. */
export type Lines = (line: number) => string;

/** The start of a statement, on one line and without its comments. */
export function labelOf(lines: Lines, { start, end }: Range, limit = 100): string {
  let source = "";
  for (let line = start.line; line <= end.line && source.length < 10 * limit; line++) {
    const text = lines(line).slice(
      line === start.line ? start.character : 0,
      line === end.line ? end.character : undefined,
    );
    source += `${withoutComment(text.slice(0, 10 * limit))} `;
  }
  const characters = Array.from(source.replace(/\s+/g, " ").trim());
  return characters.length > limit ? `${characters.slice(0, limit - 1).join("")}…` : characters.join("");
}

/** How many checks have each status that occurs, the most important status first. */
export function tally(checks: readonly { status: Status }[]): { status: Status; count: number }[] {
  return statuses
    .map((status) => ({ status, count: checks.filter((check) => check.status === status).length }))
    .filter(({ count }) => count > 0);
}

export const meanings: Record<Status, string> = {
  failed: "The check does not hold.",
  blocked: "Something that the check depends on has an error.",
  running: "The check is being verified.",
  queued: "The check waits for its turn.",
  unknown: "The check reached a time or memory limit.",
  unverified: "The check was cancelled, or waits for a save or a command.",
  passed: "The check holds.",
};
