package output

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis"
	"nkpl/analysis/report"
	"nkpl/analysis/source"
)

// iterations collects consecutive runs of one check. A loop is then reported once
// for each status other than passed, and not once for each iteration.
type iterations struct {
	// The check is at place, in the program that root starts.
	root   string
	place  source.Place
	total  int
	groups []*group
}

// A group is the iterations with one status.
type group struct {
	first *analysis.Check
	runs  []analysis.Statement
	// report explains first, for a format that writes it after the loop.
	report *report.Report
}

// continuesWith reports whether c is a further iteration of the same check.
func (it *iterations) continuesWith(root string, c *analysis.Check) bool {
	return it.place == c.Place() && it.root == root && len(c.LoopVariables()) > 0
}

// startsGroup reports whether c would be the first of its loop with its status.
func (it *iterations) startsGroup(root string, c *analysis.Check) bool {
	return !it.continuesWith(root, c) || !slices.ContainsFunc(it.groups, func(g *group) bool { return g.first.Status == c.Status })
}

// add counts a check. If the check did not pass and is the first with its status,
// add returns its new group. Otherwise it returns nil.
func (it *iterations) add(root string, c *analysis.Check) *group {
	it.root, it.place, it.total = root, c.Place(), it.total+1
	if c.Status == analysis.Passed {
		return nil
	}
	for _, g := range it.groups {
		if g.first.Status == c.Status {
			g.runs = append(g.runs, c.Statement)
			return nil
		}
	}
	g := &group{first: c, runs: []analysis.Statement{c.Statement}}
	it.groups = append(it.groups, g)
	return g
}

// describe says which of a loop's iterations are in a group. It returns "" if the
// check ran only once.
func (it *iterations) describe(g *group) string {
	verb := "is " + string(g.first.Status)
	if g.first.Status == analysis.Failed {
		verb = "fails"
	}
	switch {
	case it.total == 1:
		return ""
	case len(g.runs) == it.total:
		return fmt.Sprintf("%s in all %d iterations", verb, it.total)
	default:
		return fmt.Sprintf("%s in %d of %d iterations: %s", verb, len(g.runs), it.total, listIterations(g.runs))
	}
}

// listIterations writes "i=0, j=1..3; i=2, j=0", or with one variable "i=1..3, 7".
func listIterations(runs []analysis.Statement) string {
	const maxRanges = 12
	var text strings.Builder
	for ranges := 0; len(runs) > 0; ranges++ {
		variables, n := runs[0].LoopVariables(), 1
		for n < len(runs) && follows(runs[n-1], runs[n]) {
			n++
		}
		separator := "; "
		if len(variables) == 1 {
			separator = ", "
		}
		switch {
		case ranges == maxRanges:
			return text.String() + separator + "…"
		case ranges == 0:
			text.WriteString(bindingsOf(runs[0]))
		case len(variables) == 1:
			text.WriteString(separator + variables[0].ValueText())
		default:
			text.WriteString(separator + bindingsOf(runs[0]))
		}
		if n > 1 {
			text.WriteString(".." + runs[n-1].LoopVariables()[len(variables)-1].ValueText())
		}
		runs = runs[n:]
	}
	return text.String()
}

// follows reports whether b is the iteration after a in the innermost loop.
func follows(a, b analysis.Statement) bool {
	before, after := a.LoopVariables(), b.LoopVariables()
	last := len(before) - 1
	if last < 0 || len(after) != len(before) || !slices.Equal(before[:last], after[:last]) {
		return false
	}
	m, isInteger := before[last].Value().Int64()
	n, isIntegerToo := after[last].Value().Int64()
	return isInteger && isIntegerToo && m+1 == n
}

// bindingsOf writes "i=0, j=1", or "" outside loops.
func bindingsOf(stmt analysis.Statement) string {
	var parts []string
	for _, variable := range stmt.LoopVariables() {
		parts = append(parts, variable.String())
	}
	return strings.Join(parts, ", ")
}

// headline returns "check failed", or "check failed for i=3".
func headline(c *analysis.Check) string {
	text := "check " + string(c.Status)
	if bindings := bindingsOf(c.Statement); bindings != "" {
		text += " for " + bindings
	}
	return text
}
