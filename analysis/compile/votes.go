package compile

import "nkpl/analysis/internal/core"

type pair struct{ guard, guarded int32 }

// A vote says that one field is tested just before another is tested or assigned.
type vote struct {
	pair
	// start is opensWithTest or nothing.
	start traits
}

// A ballot has the votes of a statement. It numbers the statement's Fields, and
// then its Names, which stand for the fields that their definitions start and end with.
type ballot struct {
	votes []countedVote
	// assigns says, for each of the Fields, whether the statement assigns it.
	assigns []bool
	whole   outline
}

type countedVote struct {
	vote
	// branches is the number of alternatives behind the guard.
	branches int
}

// An outline is what the vote needs to know of an expression. Of a union, it is
// that of the widest branch.
type outline struct {
	opens, guards int32 // the first field used, and the last one tested
	// branches counts the alternatives that start by using a field.
	branches int
	traits   traits
}

// Traits are bits, because the compiler keeps a struct of four fields in registers.
type traits uint8

const (
	opensWithTest traits = 1 << iota
	// acts marks what may be more than a test.
	acts
)

const noField = -1

var noOutline = outline{opens: noField, guards: noField}

func (e *election) fillBallot(stmt *core.Stmt) ballot {
	b := ballot{assigns: make([]bool, len(stmt.Fields))}
	stack := e.stack[:0]
	for _, node := range stmt.Nodes {
		switch op, field := node.Op(), int32(node.Field()); op {
		case core.Test:
			stack = append(stack, outline{field, field, 1, opensWithTest})
		case core.Assign:
			b.assigns[field] = true
			stack = append(stack, outline{field, noField, 1, acts})
		case core.Name:
			name := int32(len(stmt.Fields)) + int32(node.Value())
			stack = append(stack, outline{name, name, 1, acts})
		case core.Drop, core.Skip, core.Dup, core.Number:
			stack = append(stack, noOutline)
		case core.Seq, core.Row, core.Intersect:
			first := len(stack) - node.Arity()
			for _, next := range stack[first+1:] {
				stack[first].follow(next, &b)
			}
			stack = stack[:first+1]
		case core.Union, core.Table, core.Difference, core.Xor:
			first := len(stack) - node.Arity()
			stack = append(stack[:first], unite(stack[first:]))
		case core.Group, core.Not, core.Star, core.Forward, core.Backward, core.Exists:
			// These use the same fields as their operand, in the same order.
		default:
			panic(core.Unknown(op))
		}
	}
	b.whole, e.stack = stack[len(stack)-1], stack
	return b
}

func unite(branches []outline) outline {
	widest, count, all := branches[0], 0, traits(0)
	for _, branch := range branches {
		if count, all = count+branch.branches, all|branch.traits; branch.branches > widest.branches {
			widest = branch
		}
	}
	widest.branches = count
	// A table is a stage of its own, and no guard of the stage after it.
	if all&acts != 0 {
		widest.guards, widest.traits = noField, widest.traits|acts
	}
	return widest
}

func (o *outline) follow(next outline, b *ballot) {
	if o.opens == noField {
		*o = next
		return
	}
	if o.guards != noField && next.opens != noField && o.guards != next.opens {
		b.add(vote{pair{o.guards, next.opens}, next.traits & opensWithTest}, next.branches)
	}
	if o.traits |= next.traits & acts; next.guards != noField {
		o.guards = next.guards
	}
}

// add merges a vote with a recent one like it, which keeps a table's ballot small.
func (b *ballot) add(v vote, branches int) {
	const recent = 16
	for i := len(b.votes) - 1; i >= max(0, len(b.votes)-recent); i-- {
		if b.votes[i].vote == v {
			b.votes[i].branches += branches
			return
		}
	}
	b.votes = append(b.votes, countedVote{v, branches})
}
