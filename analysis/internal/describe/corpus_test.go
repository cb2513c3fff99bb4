package describe_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
)

// readTable returns the rows of a file of the corpus, without its heading.
func readTable(t *testing.T, name string) [][]string {
	file, err := os.Open(filepath.Join(testenv.Corpus(t), name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", name, len(rows), err)
	}
	return rows[1:]
}

func TestMessagesLeadToTheDamagedSwitch(t *testing.T) {
	for _, row := range readTable(t, "broken/damage.tsv") {
		name, damage, sw, destination, line := row[0], row[1], row[2], row[3], row[4]
		routes := strings.TrimSuffix(name, ".nkpl") + "-routes.nkpl"
		plan := verdicttest.File(t, filepath.Join(testenv.Corpus(t), "broken", name))
		failures := 0
		for _, check := range verdicttest.Checks(plan) {
			r := describe.Verdict(plan.Program, check, verdicttest.Decide(t, plan, check), describe.Options{})
			if r.Status != "failed" {
				continue
			}
			failures++
			// A loop has no first switch, so its summary names them all.
			words := strings.FieldsFunc(r.Summary.String(), func(r rune) bool { return strings.ContainsRune(" =,.;", r) })
			if !slices.Contains(words, sw) || damage != "loop" && !strings.Contains(strings.Replace(r.Summary.String(), ".", " ", 1), "@sw="+sw+" ") {
				t.Errorf("%s: the summary does not name %s: %s", name, sw, r.Summary)
			}
			if details := r.Summary.String() + message.Join(r.Details, " ").String(); !strings.Contains(details, fmt.Sprintf("@sw=%s ⋅ @dst=%s", sw, destination)) ||
				!strings.Contains(details, fmt.Sprintf("(%s:%s)", routes, line)) {
				t.Errorf("%s: the message does not name the route on line %s:\n%s", name, line, r.Message())
			}
			if !slices.ContainsFunc(r.Related[:2], func(note source.Note) bool {
				return note.Source.Name() == routes && strconv.Itoa(note.Source.Line(note.Span.Start)) == line
			}) {
				t.Errorf("%s: neither of the first two links leads to line %s", name, line)
			}
		}
		if failures == 0 {
			t.Errorf("%s: no check fails", name)
		}
	}
}

func TestEveryCounterexampleOfTheCorpusReplays(t *testing.T) {
	replayed := 0
	for _, row := range readTable(t, "expected.tsv") {
		if row[2] == "-" {
			continue
		}
		plan := verdicttest.File(t, filepath.Join(testenv.Corpus(t), row[0]))
		checks := verdicttest.Checks(plan)
		for number := range strings.SplitSeq(row[2], ",") {
			n, _ := strconv.Atoi(number)
			check := checks[n-1]
			v := verdicttest.Decide(t, plan, check)
			if v.Status != verdict.Failed || v.Counterexample == nil && v.Emptiness == verdict.EmptinessUnknown {
				t.Fatalf("%s, check %d: %+v", row[0], n, v)
			}
			for _, c := range []*verdict.Counterexample{v.Counterexample, v.Converse} {
				if c == nil {
					continue
				}
				replayed++
				owner, other := programtest.Expand(check, c.Side.Of(check), c.Fields), programtest.Expand(check, c.Side.Other().Of(check), c.Fields)
				m, input, trace := concrete.New(len(c.Fields), owner, other), programtest.Concrete(c.Input), programtest.ConcreteTrace(c.Trace)
				if !m.Accepts(owner, input, trace) || m.Accepts(other, input, trace) || c.Rules == nil {
					t.Errorf("%s, check %d: %+v does not replay", row[0], n, c)
				}
			}
		}
	}
	if replayed == 0 {
		t.Error("nothing was replayed")
	}
}

func TestAllPairsChecksLeadToTheDamagedSwitch(t *testing.T) {
	for _, row := range readTable(t, "broken/damage.tsv") {
		name, damage, sw, line := row[0], row[1], row[2], row[4]
		if damage == "detour" { // which still delivers everything
			continue
		}
		path := filepath.Join(t.TempDir(), "pairs.nkpl")
		text := fmt.Sprintf(`import "%s"
check exists @dst (forward @sw=%s⋅(changed⋅top⋅δ)⋆⋅changed⋅@pt=-1) ≡ exists @dst (forward @sw=%[2]s⋅(main⋅top⋅δ)⋆⋅main⋅@pt=-1)
`, filepath.Join(testenv.Corpus(t), "broken", name), sw)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		plan := verdicttest.File(t, path)
		check := verdicttest.Checks(plan)[3]
		message := describe.Verdict(plan.Program, check, verdicttest.Decide(t, plan, check), describe.Options{}).Message()
		if !strings.Contains(message, "missing @sw="+row[3]+" ") || !strings.Contains(message, "-routes.nkpl:"+line+")") {
			t.Errorf("%s: the message does not lead to line %s:\n%s", name, line, message)
		}
	}
}

func TestBlameReachesABranchOfKdlsTable(t *testing.T) {
	plan := verdicttest.File(t, filepath.Join(testenv.Corpus(t), "katch", "fig10", "Kdl_reachability.nkpl"))
	check := verdicttest.Checks(plan)[0]
	trace := describe.Verdict(plan.Program, check, verdicttest.Decide(t, plan, check), describe.Options{}).Traces[0]
	for i, hop := range trace.Hops[1 : len(trace.Hops)-1] {
		rule := hop.Rules[0]
		branch := rule.Span.In(rule.Source.File.Text)
		// The branch lies in the part of the table for the switch that the packet is at.
		before := rule.Source.File.Text[:rule.Span.Start]
		if sw := before[strings.LastIndex(before, "@sw="):]; !strings.HasPrefix(sw, "@sw="+trace.Hops[i].Values[0]+"?") ||
			!strings.HasPrefix(branch, "@dst=N372?⋅@pt←") || strings.Contains(branch, "∪") {
			t.Errorf("hop %s is blamed on %.40s under %.20s", hop.Label, branch, sw)
		}
	}
	if len(trace.Hops) < 10 {
		t.Errorf("the trace has %d hops", len(trace.Hops))
	}
}
