package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/internal/verdict/verdicttest"
	"nkpl/internal/concrete"
	"nkpl/internal/testenv"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

func TestMain(m *testing.M) { testenv.Main(m) }

var (
	withDups     = concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2}, Depth: 3, Assignments: true, Dups: true, Sets: true}
	withBooleans = concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2}, Depth: 3, Assignments: true, Booleans: true, Sets: true}
	withBoth     = concrete.Grammar{Fields: 3, Values: []int64{0, 1}, Depth: 3, Assignments: true, Dups: true, Booleans: true}
)

// often runs a property several times as often as rapid would.
func often(t *testing.T, property func(*rapid.T)) { repeat(t, 20, property) }

func repeat(t *testing.T, times int, property func(*rapid.T)) {
	rapid.Check(t, func(t *rapid.T) {
		for range times {
			property(t)
		}
	})
}

// A script is a program in the making.
type script struct {
	t           *rapid.T
	definitions []string
	// hasTables lets a union be written as a table, with a random guard before
	// each operand. The text is then for [programtest.ParseWithTables].
	hasTables bool
}

// write returns an expression's text, with some of its parts moved to definitions.
func (s *script) write(e *concrete.Expr) string {
	if len(e.Operands) == 0 {
		return e.String()
	}
	// The expression is printed over stand-ins for its operands.
	shell := *e
	shell.Operands = nil
	var texts []string
	for i, operand := range e.Operands {
		standIn := &concrete.Expr{Op: syntax.Test, Field: 'y' - 'a', Value: int64(100 + i)}
		shell.Operands, texts = append(shell.Operands, standIn), append(texts, standIn.String(), s.write(operand))
	}
	text := shell.String()
	if s.hasTables && e.Op == syntax.Union && rapid.Bool().Draw(s.t, "table") {
		var rows []string
		for _, standIn := range shell.Operands {
			rows = append(rows, s.guard()+" ⋅ "+standIn.String())
		}
		text = "(" + strings.Join(rows, " | ") + ")"
	}
	text = strings.NewReplacer(texts...).Replace(text)
	if !rapid.Bool().Draw(s.t, "named") {
		return text
	}
	name := fmt.Sprint("p", len(s.definitions))
	s.definitions = append(s.definitions, name+" = "+text+"\n")
	return name
}

// guard returns a predicate. It never has `@a=0`, which TestFlowIsExact replaces.
func (s *script) guard() string {
	guard := concrete.Grammar{Fields: 2, Values: []int64{0, 1, 2}, Depth: 1, Sets: true}.Generator().Draw(s.t, "guard")
	return strings.ReplaceAll(guard.String(), "@a=0", "@a=1")
}

// newScript returns a script that has tables half of the time.
func newScript(t *rapid.T) *script {
	return &script{t: t, hasTables: rapid.Bool().Draw(t, "with tables")}
}

// decide returns the last check of a script's text, and its verdict.
func decide(t *rapid.T, text string) (*program.Step, *verdict.Verdict) {
	_, check, v := verdicttest.LastParsed(t, programtest.ParseWithTables(text))
	return check, v
}

func (s *script) check(left *concrete.Expr, relation string, right *concrete.Expr) string {
	last := fmt.Sprintf("check %s %s %s\n", s.write(left), relation, s.write(right))
	text := strings.Join(s.definitions, "") + last
	s.t.Log(text)
	return text
}

// An oracle judges explanations of one check by the concrete interpreter.
type oracle struct {
	*concrete.Machine
	t           *rapid.T
	check       *program.Step
	fields      []string
	left, right *concrete.Expr
}

func newOracle(t *rapid.T, check *program.Step) *oracle {
	fields := check.MentionedFields()
	left, right := programtest.Expand(check, check.Left, fields), programtest.Expand(check, check.Right, fields)
	return &oracle{concrete.New(len(fields), left, right), t, check, fields, left, right}
}

func (o *oracle) at(place explain.Place) *concrete.Expr {
	return programtest.Expand(explain.NewLocator(o.check).Step(place), place.Node, o.fields)
}

// replay fails unless the atoms of a hop's rules can make its packet.
func (o *oracle) replay(from value.Packet, hop explain.Hop) {
	packet := programtest.Concrete(from)
	for _, rule := range hop.Rules {
		var atoms []*concrete.Expr
		for _, atom := range rule.Atoms {
			atoms = append(atoms, o.at(atom))
		}
		if !o.Outputs(sequence(atoms...), packet)[programtest.Concrete(rule.Result)] {
			o.t.Fatalf("the atoms %v do not take %v to %v", atoms, packet, rule.Result)
		}
		packet = programtest.Concrete(rule.Result)
		last, locator := rule.Atoms[len(rule.Atoms)-1], explain.NewLocator(o.check)
		if step := locator.Step(last); step != locator.Step(rule.Place) || last.Node > rule.Place.Node || last.Node < step.First(rule.Place.Node) {
			o.t.Fatalf("the rule %v does not hold its atom %v", o.at(rule.Place), o.at(last))
		}
	}
	if !slices.Equal(programtest.Values(packet), hop.Packet) {
		o.t.Fatalf("the rules take %v to %v, not %v", from, packet, hop.Packet)
	}
}

// confirmDrop fails unless the blamed expression has no trace for the packet.
// Under ∩, ∖ and ⊕, one packet may be lost and others not.
func (o *oracle) confirmDrop(from value.Packet, drop *explain.Drop) {
	o.replay(from, drop.Hop)
	by := o.at(drop.By)
	if by.Op < syntax.Intersect && o.Passes(by, programtest.Concrete(drop.Packet)) {
		o.t.Fatalf("%v does not drop %v", by, drop.Packet)
	}
	for _, miss := range drop.Nearest {
		for _, place := range []*explain.Place{&miss.Rule, miss.Test} {
			if place != nil && o.Passes(o.at(*place), programtest.Concrete(drop.Packet)) {
				o.t.Fatalf("%v is given as a miss, but passes %v", o.at(*place), drop.Packet)
			}
		}
	}
}

func (o *oracle) wantSet(what string, set encoding.Diagram, has func(concrete.Packet) bool) {
	verdicttest.WantSet(o.t, o.Machine, o.fields, what, set, has)
}
