package hover

import (
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/syntax"
)

// A subject is what is at an offset. Its spans count from the statement's start.
type subject struct {
	// runs has every run of the statement, and step is the one to show.
	runs []*program.Step
	step *program.Step

	token             syntax.Token
	node              core.NodeID
	hasToken, hasNode bool
	// path has the nodes around the token, from the outermost to the innermost.
	path []core.NodeID
	// gap is the number of the node's operands before the token.
	gap int
	// isViaName means that the offset is on a name in a half-typed statement, and the
	// subject is that name's definition.
	isViaName bool
}

func (d Document) subjectAt(offset uint32) (s subject, ok bool) {
	index, ok := d.Source.File.StmtAt(offset)
	if !ok || d.Source.File.Stmts[index].Broken {
		return s, false
	}
	if s.runs = d.runsOf(index); len(s.runs) == 0 {
		return s, false
	}
	s.step = d.choose(s.runs)
	offset -= s.step.Offset
	s.locate(offset)
	// A cursor may rest just after a word.
	if !s.hasToken && offset > 0 {
		s.locate(offset - 1)
	}
	return s, true
}

// runsOf returns the steps of one of the file's statements.
func (d Document) runsOf(index int) (runs []*program.Step) {
	for _, steps := range [][]*program.Step{d.Plan.Program.Steps, d.Plan.Program.NeverRun} {
		for _, step := range steps {
			if step.Index == index && step.Source().Path == d.Source.Path {
				runs = append(runs, step)
			}
		}
	}
	return runs
}

// locate finds the node and the token at an offset. A statement can be megabytes
// long, so the search for the token starts at the nearest start or end of a node.
func (s *subject) locate(offset uint32) {
	cursor := s.step.CursorAt(offset)
	var start uint32
	s.path, s.hasNode, s.gap = cursor.Path, len(cursor.Path) > 0, 0
	if s.hasNode {
		s.node, s.gap = cursor.Path[len(cursor.Path)-1], len(cursor.Before)
		start = s.step.Nodes[s.node].Start
	}
	if n := len(cursor.Before); n > 0 {
		start = s.step.Nodes[cursor.Before[n-1]].End
	}
	for token := range syntax.Tokens(s.text(), start) {
		if token.End > offset {
			s.token, s.hasToken = token, token.Start <= offset && token.Kind != syntax.TokComment
			break
		}
	}
	// `?` has no node, and belongs with the expression before it.
	if s.hasToken && s.token.Kind == syntax.TokQuestion {
		s.node, s.hasNode, s.gap = cursor.Before[len(cursor.Before)-1], true, 0
	}
}

// text returns the statement's own text.
func (s *subject) text() string { return s.step.Text(syntax.Span{End: s.step.Len}) }

func (d Document) hasFailed(step *program.Step) bool {
	if step.Kind != syntax.Check {
		return false
	}
	v, _ := d.Verdict(step)
	return v != nil && v.Status == verdict.Failed
}

// choose returns the first run that has failed, or else the first.
func (d Document) choose(runs []*program.Step) *program.Step {
	return runs[max(0, slices.IndexFunc(runs, d.hasFailed))]
}

// iteration says which run [Document.choose] has chosen, or is nil outside loops.
func (d Document) iteration(step *program.Step) message.Text {
	variables := describe.Iteration(step)
	if variables == "" {
		return nil
	}
	text := message.Format("`%s`", variables)
	if names := d.valueNames(step); names != "" {
		text = text.Append(" (`%s`)", names)
	}
	if d.hasFailed(step) {
		return text.Append(", the first failing iteration")
	}
	return text.Append(", the first iteration")
}

// valueNames returns the program's names for the values of a step's loop
// variables, if they all have one.
func (d Document) valueNames(step *program.Step) string {
	var names []string
	for _, variable := range step.LoopVariables() {
		for _, pairing := range program.Pairings(step.Stmt) {
			if step.Refs[pairing.Name] != variable {
				continue
			}
			if name := d.Plan.Program.Namer(step).Value(step.Fields[pairing.Field], variable.Value); name != "" && name != variable.LoopValue() {
				names = append(names, name)
				break
			}
		}
	}
	if len(names) < len(step.LoopVariables()) {
		return ""
	}
	return strings.Join(names, ", ")
}
