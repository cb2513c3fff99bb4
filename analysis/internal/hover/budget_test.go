package hover

import (
	"strings"
	"testing"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
)

// writerInSlowCheck returns a writer for a check that has no result, and is large
// enough to be allowed a million steps of work.
func writerInSlowCheck(t *testing.T, memory int64) (*writer, *program.Step) {
	d, _ := open(t, "check @a=0"+strings.Repeat(" ∪ ⊥", 30000)+" ≢ ⊥")
	d.Plan = compile.New(compile.Options{Memory: memory}).Plan(d.Plan.Program)
	d.Verdict = func(*program.Step) (*verdict.Verdict, string) { return nil, "" }
	w := &writer{ctx: t.Context(), deadline: time.Now().Add(time.Hour)}
	w.Document = d
	return w, verdicttest.Checks(d.Plan)[0]
}

func TestAFlowInASlowCheckCountsInTheSharedMemory(t *testing.T) {
	w, check := writerInSlowCheck(t, 16<<20)
	var held, counted int64
	failure := w.computeFlow(check, 1, func(s *compile.Session) {
		s.Range(0, 0, 400_000)
		s.Poll()
		held, counted = s.Bytes(), w.Plan.MemoryUsed()
	})
	if failure != "" || counted != held || held < 4<<20 {
		t.Errorf("%d bytes were held and %d counted: %s", held, counted, failure)
	}
	if left := w.Plan.MemoryUsed(); left != 0 {
		t.Errorf("%d bytes were not given back", left)
	}
}

func TestAFlowInASlowCheckStopsAtEitherLimit(t *testing.T) {
	for memory, want := range map[int64]string{1 << 20: "memory", 1 << 30: "too much work"} {
		w, check := writerInSlowCheck(t, memory)
		if failure := w.computeFlow(check, 1, func(s *compile.Session) { s.Range(0, 0, 1<<29) }); !strings.Contains(failure, want) {
			t.Errorf("in %d bytes: %q", memory, failure)
		}
	}
}

func TestAHoverOnADefinitionThatNoCheckReaches(t *testing.T) {
	d, offset := open(t, "used = @a=1\n‸unused = used ⋅ @b←2\ncheck used ≢ ⊥")
	if text := markdownAt(t, d, offset); !strings.Contains(text, "@b=2") {
		t.Errorf("got %s", text)
	}
}

func TestTheFlowThroughAPoolOfPortsIsWithinTheLimitOnWork(t *testing.T) {
	d, offset := open(t, "pool = ⊥\nfor p ∈ 1..5000 do pool = pool ∪ @sport←p\nnat = @sport ∈ 1..5000 ⋅ pool\ncheck (‸nat ⋅ δ)⋆ ⋅ @sport=7 ≢ ⊥")
	d.Verdict = func(*program.Step) (*verdict.Verdict, string) { return nil, "" }
	if text := markdownAt(t, d, offset); !strings.Contains(text, "surviving") || strings.Contains(text, "unknown") {
		t.Errorf("got %s", text)
	}
}
