package compile

import "nkpl/internal/syntax"

type pair struct{ guard, guarded int32 }

// A ballot says which fields a statement tests just before it uses which others.
// It numbers the statement's Fields, and then its Names, which stand for the
// fields that their definitions start and end with.
type ballot struct {
	votes []localVote
	whole outline
}

// A localVote's weight is the number of branches behind the guard.
type localVote struct {
	vote
	isTest bool // at the start of those branches
}

// An outline is what the vote needs to know of an expression. Of a union, it is
// that of the widest branch.
type outline struct {
	opens, guards int32 // the first field used, and the last one tested
	// branches counts the alternatives that start by using a field.
	branches      int
	opensWithTest bool
}

const noField = -1

// A test before a test says more about a table's layout than a test before an
// assignment, as in a link, where the port decides the next switch.
func (o outline) weight() int {
	if o.opensWithTest {
		return 4 * o.branches
	}
	return o.branches
}

func (e *election) fillBallot(stmt *syntax.Stmt) ballot {
	var b ballot
	stack := e.stack[:0]
	for _, node := range stmt.Nodes {
		switch op := node.Op(); {
		case op == syntax.Test || op == syntax.TestNot || op == syntax.InRange:
			stack = append(stack, outline{int32(node.Field()), int32(node.Field()), 1, true})
		case op == syntax.Assign:
			stack = append(stack, outline{int32(node.Field()), noField, 1, false})
		case op == syntax.Name:
			name := int32(len(stmt.Fields)) + int32(node.Value())
			stack = append(stack, outline{name, name, 1, false})
		case op.IsLeaf():
			stack = append(stack, outline{opens: noField, guards: noField})
		case op == syntax.Seq || op == syntax.Intersect:
			first := len(stack) - node.Arity()
			for _, next := range stack[first+1:] {
				stack[first].follow(next, &b)
			}
			stack = stack[:first+1]
		case op >= syntax.Union:
			first := len(stack) - node.Arity()
			widest, branches := stack[first], 0
			for _, branch := range stack[first:] {
				if branches += branch.branches; branch.branches > widest.branches {
					widest = branch
				}
			}
			widest.branches = branches
			stack = append(stack[:first], widest)
		}
	}
	b.whole, e.stack = stack[len(stack)-1], stack
	return b
}

func (o *outline) follow(next outline, b *ballot) {
	if o.opens == noField {
		*o = next
		return
	}
	if o.guards != noField && next.opens != noField && o.guards != next.opens {
		b.add(localVote{vote{pair{o.guards, next.opens}, next.branches}, next.opensWithTest})
	}
	if next.guards != noField {
		o.guards = next.guards
	}
}

// add merges a vote with a recent one like it, which keeps a table's ballot small.
func (b *ballot) add(v localVote) {
	const recent = 16
	for i := len(b.votes) - 1; i >= max(0, len(b.votes)-recent); i-- {
		if b.votes[i].pair == v.pair && b.votes[i].isTest == v.isTest {
			b.votes[i].weight += v.weight
			return
		}
	}
	b.votes = append(b.votes, v)
}
