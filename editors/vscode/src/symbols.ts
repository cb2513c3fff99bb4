import { endsInString, withoutComment } from "./text";

const namesOf: Record<string, string> = {
  "∪": "cup union",
  "⋅": "cdot seq",
  "⋆": "star",
  "←": "gets leftarrow assign",
  "≡": "equiv",
  "≢": "nequiv",
  "⊑": "sqsubseteq le",
  δ: "delta dup",
  "⊥": "bot drop",
  "⊤": "top skip",
  "¬": "neg not lnot",
  "≠": "ne neq",
  "∈": "in",
  "∉": "notin",
  "∩": "cap intersect",
  "∖": "setminus minus",
  "⊕": "oplus xor",
  "∅": "emptyset",
  ε: "epsilon varepsilon",
  "∨": "vee lor",
  "∧": "wedge land",
  "′": "prime",
};

/** The symbol for each name that can follow a backslash. */
export const symbols: ReadonlyMap<string, string> = new Map(
  Object.entries(namesOf).flatMap(([symbol, names]) =>
    names.split(" ").map((name) => [name, symbol] as const),
  ),
);

/** Part of a line, and the symbol that should stand there. */
export interface Abbreviation {
  start: number;
  end: number;
  symbol: string;
}

/**
 * Finds the abbreviation that is finished by typing `typed` after `before`, the start of a line. If a
 * name is a prefix of another, as `ne` is of `neg`, it is finished only by a character that is not a
 * letter.
 */
export function finishedAbbreviation(before: string, typed: string): Abbreviation | undefined {
  const isLetter = /^[a-z]$/.test(typed);
  if (!isLetter && !/^[^\p{L}_]/u.test(typed)) return undefined;
  const text = isLetter ? before + typed : before;
  const start = text.lastIndexOf("\\");
  const name = text.slice(start + 1);
  const symbol = symbols.get(name);
  if (start < 0 || symbol === undefined || endsInString(text)) return undefined;
  const waits = [...symbols.keys()].some((other) => other !== name && other.startsWith(name));
  return waits === isLetter ? undefined : { start, end: text.length, symbol };
}

/**
 * Whether the start of a line ends where the name of a field's value is typed, after `←`, `≠`, `∈` or `∉`.
 * A quick typist has opened a set with `{` before the symbol is in place.
 */
export function endsAtValue(text: string): boolean {
  return /@[^\s@]+\s*[←≠∈∉][\s{]*(\p{L}[\p{L}\p{N}_]*)?$/u.test(text) && withoutComment(text) === text;
}
