import { statuses, type Check, type Status } from "./protocol";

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

/** Escapes `$(name)`, which a label would turn into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "\\$(");
}

/** A statement on one line, without its comments. */
export function oneLine(source: string, limit: number): string {
  const characters = Array.from(source.replace(/--.*/g, "").replace(/\s+/g, " ").trim());
  return characters.length > limit ? `${characters.slice(0, limit - 1).join("")}…` : characters.join("");
}

/** How many checks have each status that occurs, the most important status first. */
export function tally(checks: readonly Check[]): { status: Status; count: number }[] {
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
