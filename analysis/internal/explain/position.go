package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
)

// A scope is a check, or one use of a definition in it.
type scope struct {
	step *program.Step
	via  *Place
	// fields maps each of the step's Fields to its index in a packet.
	fields []int
}

// A position is a node, together with the names through which it is reached. So a
// definition that is used twice has two positions for each node. A position is never
// a Group. Positions are made when a packet first comes to them, and are unique, so
// they can be compared as pointers.
type position struct {
	*scope
	id     core.NodeID
	parent *position
	// index is the position's place among the operands of a sequence.
	index    int
	operands []core.NodeID // of a sequence or a table
	depth    int

	// rule is the nearest union branch, table row or whole definition around the
	// position.
	rule *position
	// inBranch is set anywhere inside a union or a table.
	inBranch bool
}

type childKey struct {
	parent *position
	id     core.NodeID
}

func (p *position) node() core.Node { return p.step.Nodes[p.id] }
func (p *position) op() core.Op     { return p.node().Op() }
func (p *position) place() Place    { return Place{p.via, p.id} }

func (w *walker) newScope(step *program.Step, via *Place) *scope {
	fields, ok := w.fieldsOf[step.Stmt]
	if !ok {
		for _, name := range step.Fields {
			index, _ := slices.BinarySearch(w.names, name)
			fields = append(fields, index)
		}
		w.fieldsOf[step.Stmt] = fields
	}
	return &scope{step, via, fields}
}

func newPosition(in *scope, id core.NodeID, parent *position) *position {
	p := &position{scope: in, id: in.step.Ungroup(id), parent: parent}
	if p.rule = p; parent != nil {
		p.depth = parent.depth + 1
		p.inBranch = parent.inBranch || parent.op().IsChoice()
		if !parent.op().IsChoice() && parent.op() != core.Name {
			p.rule = parent.rule
		}
	}
	if p.op().IsSequence() || p.op() == core.Table {
		p.operands = p.step.Operands(p.id)
	}
	return p
}

// side returns the position of one side of the check.
func (w *walker) side(id core.NodeID) *position {
	return newPosition(w.newScope(w.check, nil), id, nil)
}

// operand returns the position of one of parent's operands.
func (w *walker) operand(parent *position, id core.NodeID) *position {
	key := childKey{parent, id}
	if w.children[key] == nil {
		w.children[key] = newPosition(parent.scope, id, parent)
	}
	return w.children[key]
}

// nth returns the position of a sequence's operand.
func (w *walker) nth(sequence *position, index int) *position {
	p := w.operand(sequence, sequence.operands[index])
	p.index = index
	return p
}

// body returns the one operand of a position, or the definition of a name.
func (w *walker) body(p *position) *position {
	step := p.step.Definition(p.node())
	if step == nil {
		return w.operand(p, p.id-1)
	}
	key := childKey{p, p.id}
	if w.children[key] == nil {
		w.children[key] = newPosition(w.newScope(step, new(p.place())), step.Left, p)
	}
	return w.children[key]
}

// isWithin reports whether p is outer or a part of it.
func (w *walker) isWithin(p, outer *position) bool {
	w.spend(max(p.depth-outer.depth, 0) / cheapSteps)
	for p.depth > outer.depth {
		p = p.parent
	}
	return p == outer
}
