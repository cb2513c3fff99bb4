package syntax_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

func TestEveryParseAgreesOnConflicts(t *testing.T) {
	line := rapid.SampledFrom([]string{
		"<<<<<<< a", "<<<<<<<<< b", "||||||| c", "=======", ">>>>>>> d", ">>>>>>>", "======", " <<<<<<<", "",
		"x = a", "y = 1", "z = (a ∪", "  ∪ b", "  w = b", ")", "check x ≡ b", "for i ∈ 0..1 do", "-- note", "oops",
		"field @a : {x,", "  y,", "}", "  field @b : ip", "/8",
	})
	rapid.Check(t, func(t *rapid.T) {
		lines, eol := rapid.SliceOfN(line, 8, 24).Draw(t, "lines"), rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "eol")
		file := syntax.Parse("")
		for range 30 {
			lines[rapid.IntRange(0, len(lines)-1).Draw(t, "at")] = line.Draw(t, "line")
			text := strings.Join(lines, eol)
			file = checkReparse(t, file, text)
			checkParts(t, text, 1)
		}
	})
}
