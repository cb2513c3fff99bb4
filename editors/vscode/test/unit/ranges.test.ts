import assert from "node:assert/strict";
import { test } from "node:test";
import type { Position, Range } from "../../src/protocol";
import { tracker, type Edit } from "../../src/ranges";

function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
}

const span = (text: string, start: number, end: number): Range => ({
  start: positionAt(text, start),
  end: positionAt(text, end),
});

test("a range follows its text through every edit outside it", () => {
  const text = "ab\ncX\nYd\nef";
  const [from, to] = [text.indexOf("X"), text.indexOf("Y") + 1];
  for (const inserted of ["", "z", "\n", "z\nzz", "\r\n\r\n"]) {
    for (let start = 0; start <= text.length; start++) {
      for (let end = start; end <= text.length; end++) {
        if (end > from && start < to) continue;
        const after = text.slice(0, start) + inserted + text.slice(end);
        assert.deepEqual(
          tracker([{ range: span(text, start, end), text: inserted }])(span(text, from, to)),
          span(after, after.indexOf("X"), after.indexOf("Y") + 1),
          JSON.stringify({ start, end, inserted }),
        );
      }
    }
  }
});

test("a range stretches with an edit inside it, and collapses when its text is deleted", () => {
  const text = "one two three";
  const move = (edit: Edit): Range => tracker([edit])(span(text, 4, 7));
  assert.deepEqual(move({ range: span(text, 5, 6), text: "www" }), span(text, 4, 9));
  assert.deepEqual(move({ range: span(text, 4, 7), text: "2" }), span(text, 4, 5));
  assert.deepEqual(move({ range: span(text, 2, 9), text: "" }), span(text, 2, 2));
});

test("edits apply one after another", () => {
  const text = "a b c";
  const edits = [2, 0].map((at) => ({ range: span(text, at, at), text: "\n" }));
  assert.deepEqual(tracker(edits)(span(text, 4, 5)), span("\na \nb c", 6, 7));
});
