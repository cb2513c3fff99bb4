import type { Position, Range } from "./protocol";

/** A replacement of text. Those of one event apply one after another. */
export interface Edit {
  range: Range;
  text: string;
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** Copies a position, because the editor's own objects do not survive as JSON. */
export function plain({ line, character }: Position): Position {
  return { line, character };
}

/** Where an edit's new text ends. */
function endOf({ range: { start }, text }: Edit): Position {
  const lines = text.split(/\r\n|\r|\n/);
  const last = lines.at(-1)?.length ?? 0;
  return {
    line: start.line + lines.length - 1,
    character: lines.length === 1 ? start.character + last : last,
  };
}

/** Returns a function that moves ranges with their text. Text inserted at an edge stays outside. */
export function tracker(edits: readonly Edit[]): (range: Range) => Range {
  const moves = edits.map((edit) => ({ start: edit.range.start, from: edit.range.end, to: endOf(edit) }));
  return (range) => {
    let { start, end } = range;
    for (const move of moves) {
      const carry = (p: Position): Position => {
        if (compare(p, move.from) < 0) return move.to;
        return {
          line: p.line + move.to.line - move.from.line,
          character:
            p.line === move.from.line ? p.character + move.to.character - move.from.character : p.character,
        };
      };
      const replacedFromStart = compare(start, move.start) === 0 && compare(move.start, move.from) < 0;
      if (compare(start, move.start) >= 0 && !replacedFromStart) start = carry(start);
      if (compare(end, move.start) > 0) end = carry(end);
      if (compare(end, start) < 0) end = start;
    }
    return { start, end };
  };
}
