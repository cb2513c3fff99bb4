package show_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/show"
	"nkpl/internal/concrete"
)

// pool returns the choice among the values of a field from low to high.
func pool(field string, low, high int) string {
	var choices []string
	for value := low; value <= high; value++ {
		choices = append(choices, fmt.Sprintf("@%s←%d", field, value))
	}
	return "(" + strings.Join(choices, " ∪ ") + ")"
}

func TestTextOfSharedListsParsesBack(t *testing.T) {
	g := concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2, 3}, Depth: 1, Assignments: true}.Generator()
	rapid.Check(t, func(t *rapid.T) {
		e := "⊥"
		for range rapid.IntRange(1, 3).Draw(t, "pools") {
			field := rapid.SampledFrom([]string{"a", "b"}).Draw(t, "field")
			part := fmt.Sprintf("%s ⋅ %s ⋅ %s", rapid.SampledFrom([]string{"⊤", "@a ∈ -3..9", "@b ∈ 0..40", "@a≠2"}).Draw(t, "guard"),
				pool(field, rapid.IntRange(0, 3).Draw(t, "low"), 34), rapid.SampledFrom([]string{"⊤", "@c←1", "@b≠1"}).Draw(t, "then"))
			operator := rapid.SampledFrom([]string{"∪", "⊕", "∖"})
			e = fmt.Sprintf("(((%s) %s %s) %s %v)", part, operator.Draw(t, "first"), e, operator.Draw(t, "second"), g.Draw(t, "beside"))
		}
		if text, cut := printed(t, e, show.MaxText); cut || !holds(t, e, "≡", text) {
			t.Fatalf("%s prints as %s (cut: %v)", e, text, cut)
		}
	})
}

func TestASharedListIsWrittenOnce(t *testing.T) {
	const n = 3000
	ports := pool("x", 1, n)
	for _, c := range []struct{ expression, want string }{
		{"@x ∈ 1..3000 ⋅ P", "@x ∈ 1..3000 ⋅ P"},
		{"@x ∈ -3000..0 ⋅ (P ∪ ⊤)", "@x ∈ -3000..0 ∪ @x ∈ -3000..0 ⋅ P"},
		{"P ⋅ @y←1 ∪ ⊤", "P ⋅ @y←1 ∪ ⊤"},
		{"P ∖ ⊤", "@x ∈ 1..3000 ⋅ (P ∖ ⊤) ∪ @x ∉ 1..3000 ⋅ P"},
	} {
		expression := strings.ReplaceAll(c.expression, "P", ports)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		text, cut := printed(t, expression, 2*len(ports))
		show.DiagramDOT(detached(t, expression))
		runtime.ReadMemStats(&after)
		if text = strings.ReplaceAll(text, "@x←1..3000", "P"); cut || text != c.want {
			t.Errorf("%s prints as %.200s (cut: %v)", c.expression, text, cut)
		}
		// A copy of the list for each case would take 16n bytes for each value.
		if perValue := (after.TotalAlloc - before.TotalAlloc) / n; perValue > 4*n {
			t.Errorf("%s allocates %d bytes for each value", c.expression, perValue)
		}
	}
}
