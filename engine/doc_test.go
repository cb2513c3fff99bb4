package engine_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"nkpl/engine"
)

// The fields of the package comment's network.
const (
	fieldSw engine.Field = iota
	fieldDst
)

// routeRules returns the two rules of the package comment's policy.
func routeRules(s *engine.Store) (first, second engine.Term) {
	return s.Seq(s.Test(fieldSw, 1).Term(), s.TestNot(fieldDst, 1).Term(), s.Assign(fieldSw, 2)),
		s.Seq(s.Test(fieldSw, 2).Term(), s.Test(fieldDst, 3).Term(), s.Assign(fieldSw, 3))
}

// The network of the package comment, from its diagram to a counter-example.
func Example_route() {
	s := engine.NewStore()
	fields := []engine.Field{fieldSw, fieldDst}
	at := func(sw int64) engine.Set { return s.Test(fieldSw, sw) }

	first, second := routeRules(s)
	route := s.Union(first, second)
	fmt.Println(strings.Join(drawDiagram(s.Diagram(route)), "\n"))
	fmt.Println("canonical:", route == s.Union(second, first, second))

	forward := func(packet ...int64) engine.Set { return s.Push(s.Singleton(fields, packet), route) }
	fmt.Println("[1 3] becomes [2 3]:", forward(1, 3) == s.Singleton(fields, engine.Packet{2, 3}))
	fmt.Println("[1 1] is dropped:", forward(1, 1) == engine.None)

	net := s.Star(s.Seq(route, engine.Dup))
	loop := []engine.Transition{{Label: route, Target: net}}
	fmt.Println("one state:", s.Output(net) == engine.Skip && slices.Equal(s.Transitions(net), loop))

	round1 := s.Push(at(1), route)
	fmt.Println("round 1:", round1 == s.And(at(2), s.TestNot(fieldDst, 1)))
	fmt.Println("round 2:", s.Push(round1, route) == s.And(at(3), s.Test(fieldDst, 3)))
	reach := s.Seq(at(1).Term(), net, at(3).Term())
	fmt.Println("reachable:", !s.IsEmpty(reach), *s.Witness(fields, reach))

	withoutSecond := s.Star(s.Seq(first, engine.Dup))
	fmt.Println("included:", s.Included(withoutSecond, net))
	fmt.Println("equivalent:", s.Equivalent(withoutSecond, net), *s.Witness(fields, s.Xor(withoutSecond, net)))
	// Output:
	// sw
	// +-- if 1, set to 2 --> dst
	// |                      +-- if 1, drop
	// |                      `-- else keep --> output
	// +-- if 2, set to 3 --> dst
	// |                      +-- if 3, keep --> output
	// |                      `-- else drop
	// `-- else drop
	// canonical: true
	// [1 3] becomes [2 3]: true
	// [1 1] is dropped: true
	// one state: true
	// round 1: true
	// round 2: true
	// reachable: true {[1 3] [[2 3] [3 3] [3 3]]}
	// included: true
	// equivalent: false {[2 3] [[3 3] [3 3]]}
}

func TestPackageCommentDrawsTheRealDiagram(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "doc.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	s := engine.NewStore()
	drawing := "\n\n\t" + strings.Join(drawDiagram(s.Diagram(s.Union(routeRules(s)))), "\n\t") + "\n\n"
	if !strings.Contains(file.Doc.Text(), drawing) {
		t.Errorf("the package comment lacks this diagram:%s", drawing)
	}
}

// drawDiagram returns the lines of a drawing of a diagram over sw and dst.
func drawDiagram(d *engine.Diagram) []string {
	if d == engine.SkipDiagram {
		return []string{"output"}
	}
	lines := []string{[]string{"sw", "dst"}[d.Field]}
	branch := func(label string, next *engine.Diagram) {
		if next == engine.DropDiagram {
			lines = append(lines, label+" drop")
			return
		}
		prefix, margin := label+" --> ", "|"
		if label[0] == '`' {
			margin = " "
		}
		for _, line := range drawDiagram(next) {
			lines = append(lines, prefix+line)
			prefix = margin + strings.Repeat(" ", len(prefix)-1)
		}
	}
	for _, c := range d.Cases {
		if len(c.Outputs) == 0 {
			branch(fmt.Sprintf("+-- if %d,", c.Value), engine.DropDiagram)
		}
		for _, output := range c.Outputs {
			if output.Value == c.Value {
				branch(fmt.Sprintf("+-- if %d, keep", c.Value), output.Next)
			} else {
				branch(fmt.Sprintf("+-- if %d, set to %d", c.Value, output.Value), output.Next)
			}
		}
	}
	for _, output := range d.Assigns {
		branch(fmt.Sprintf("+-- else set to %d", output.Value), output.Next)
	}
	if d.Rest == engine.DropDiagram {
		branch("`-- else", d.Rest)
	} else {
		branch("`-- else keep", d.Rest)
	}
	return lines
}
