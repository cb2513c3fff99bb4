package concrete

import (
	"math"
	"slices"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

// A Check is a random check on fields with types.
type Check struct {
	// Fields are just those that the sides mention. They are named a, b and so on.
	Fields      []*Field
	Left, Right *Expr
	Relation    string
}

// NewCheck returns the check on two expressions. It has copies of those, without the
// fields that they do not mention.
func NewCheck(fields []*Field, left *Expr, relation string, right *Expr) *Check {
	isMentioned := make([]bool, len(fields))
	eachPart([]*Expr{left, right}, func(e *Expr) { isMentioned[e.Field] = isMentioned[e.Field] || e.hasField() })
	c, index := &Check{Relation: relation, Fields: []*Field{}}, make([]int, len(fields))
	for i, f := range fields {
		if isMentioned[i] {
			index[i], c.Fields = len(c.Fields), append(c.Fields, f)
		}
	}
	var renumber func(*Expr) *Expr
	renumber = func(e *Expr) *Expr {
		copied := *e
		copied.Field, copied.Operands = index[e.Field], nil
		for _, operand := range e.Operands {
			copied.Operands = append(copied.Operands, renumber(operand))
		}
		return &copied
	}
	c.Left, c.Right = renumber(left), renumber(right)
	return c
}

// Write returns a program that ends in the check.
func (c *Check) Write(t *rapid.T) string {
	script := NewTypedScript(t, c.Fields)
	last := "check " + script.Write(c.Left) + " " + c.Relation + " " + script.Write(c.Right) + "\n"
	t.Log(script.Definitions() + last)
	return script.Definitions() + last
}

// Machine returns a machine for the check, whose values include those of some packets.
func (c *Check) Machine(packets ...Packet) *Machine {
	var types []Type
	for _, f := range c.Fields {
		types = append(types, f.Type)
	}
	return NewTyped(types, []*Expr{c.Left, c.Right}, packets...)
}

// Widened returns the same check on fields of which some have a type with more values.
func (c *Check) Widened(t *rapid.T) *Check {
	widened := *c
	widened.Fields = nil
	for _, f := range c.Fields {
		wider := &Field{Type: f.Type, IsDeclared: true}
		switch more := pick[int64](t, 1, 1, 2, 300); {
		case oneIn(t, 4):
			wider = f
		case f.Word == "ipv4" || f.Word == "ipv6":
			wider.Word = "ip"
		case f.Word != "":
		case !f.hasMasks() && oneIn(t, 3):
			wider = &Field{Type: Untyped}
		case !f.hasMasks() && f.Low >= math.MinInt64+more && oneIn(t, 2):
			wider.Low -= more
		case f.High <= math.MaxInt64-more:
			wider.High += more
		}
		widened.Fields = append(widened.Fields, wider)
	}
	return &widened
}

// Difference returns the expression whose traces tell the two sides apart.
func (c *Check) Difference() *Expr {
	if c.Relation == "⊑" {
		return Apply(syntax.Difference, c.Left, c.Right)
	}
	return Apply(syntax.Xor, c.Left, c.Right)
}

// DrawCheck draws a check. Two sides that are drawn apart nearly always differ at once, so
// most have one side that is the other with a small change.
func DrawCheck(t *rapid.T) *Check {
	g := Grammar{Depth: pick(t, 1, 2, 2, 3), Assignments: !oneIn(t, 6), Dups: oneIn(t, 2), Booleans: oneIn(t, 2), Sets: oneIn(t, 2)}
	if oneIn(t, 6) {
		g.Typed, g.Sets = DrawFieldsToRewrite(t), false
	} else {
		g.Typed = DrawFields(t)
	}
	left := g.draw(t, g.Depth)
	if oneIn(t, 3) {
		left = g.DrawPools(t)
	}
	right := g.change(t, left)
	if oneIn(t, 4) {
		right = pick(t, g.draw(t, g.Depth), Apply(syntax.Drop), Apply(syntax.Skip))
	}
	if oneIn(t, 2) {
		left, right = right, left
	}
	return NewCheck(g.Typed, left, pick(t, "≡", "≡", "⊑", "≢"), right)
}

// DrawPools draws a sequence that is mostly assignments and tests of one of the grammar's
// typed fields. Some of it is in stars, and in operands of ∪, ∩, ∖ and ⊕.
func (g Grammar) DrawPools(t *rapid.T) *Expr { return g.drawPools(t, below(t, len(g.Typed)), 2) }

func (g Grammar) drawPools(t *rapid.T, field, depth int) *Expr {
	e := Apply(syntax.Seq)
	for range pick(t, 2, 2, 3, 4) {
		op := pick(t, syntax.Assign, syntax.Assign, syntax.Assign, syntax.Test, syntax.TestNot, syntax.Rewrite, syntax.Dup)
		if depth > 0 && oneIn(t, 4-depth) {
			op = pick(t, syntax.Star, syntax.Star, syntax.Union, syntax.Difference, syntax.Difference, syntax.Intersect, syntax.Xor)
		}
		operand := Apply(op)
		if operand.hasValues() {
			at := pick(t, field, field, below(t, len(g.Typed)))
			operand = g.Typed[at].Atom(t, op, at)
		} else if op != syntax.Dup {
			operand.Operands = []*Expr{g.drawPools(t, field, depth-1)}
		}
		if op >= syntax.Union {
			// Taking ⊤ away from a pool leaves the values that differ from the input's.
			operand.Operands = append(operand.Operands, pick(t, Apply(syntax.Skip), g.change(t, operand.Operands[0]), g.drawPools(t, field, 0)))
		}
		e.Operands = append(e.Operands, operand)
	}
	return e
}

// change returns an expression with one part changed. Some changes keep the meaning, but
// only because a type has no other values, or because a value is assigned that is there.
func (g Grammar) change(t *rapid.T, e *Expr) *Expr {
	if len(e.Operands) > 0 && !oneIn(t, 5) {
		changed, at := *e, below(t, len(e.Operands))
		if e.Op == syntax.Not || e.Op == syntax.Exists || e.Op == syntax.Forall {
			g.Assignments, g.Dups = false, false
		}
		changed.Operands, changed.IsJoined = slices.Clone(e.Operands), false
		changed.Operands[at] = g.change(t, e.Operands[at])
		return &changed
	}
	field := below(t, len(g.Typed))
	test := g.Typed[field].Atom(t, syntax.Test, field)
	other := &Expr{Op: syntax.TestNot, Field: field, Set: test.Set}
	if g.Assignments && slices.Contains(g.Typed[field].assigned, test.Set) && oneIn(t, 2) {
		test = Apply(syntax.Seq, test, &Expr{Op: syntax.Assign, Field: field, Set: test.Set})
	}
	either := Apply(syntax.Union, test, other)
	return pick(t, Apply(syntax.Seq, either, e), Apply(syntax.Seq, e, either), Apply(syntax.Seq, e, test),
		Apply(syntax.Union, e, g.draw(t, 0)), g.draw(t, 0), g.draw(t, 1))
}
