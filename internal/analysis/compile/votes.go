package compile

import "nkpl/internal/syntax"

type pair struct{ guard, guarded int32 }

// A vote says how much of a statement tests one field just before it uses another.
type vote struct {
	pair
	weight int
}

// An outline is what the vote needs to know of an expression. Of a union, it is
// that of the widest branch.
type outline struct {
	opens, guards int32 // the first field used, and the last one tested
	// branches counts the alternatives that start by using a field.
	branches      int32
	opensWithTest bool
}

const noField = -1

// A test before a test says more about a table's layout than a test before an
// assignment, as in a link, where the port decides the next switch.
const testWeight, assignmentWeight = 4, 1

func findVotes(stmt *syntax.Stmt) []vote {
	var ballots ballotBox
	stack := make([]outline, 0, 16)
	for _, node := range stmt.Nodes {
		switch op := node.Op(); {
		case op == syntax.Test || op == syntax.TestNot || op == syntax.InRange:
			stack = append(stack, outline{int32(node.Field()), int32(node.Field()), 1, true})
		case op == syntax.Assign:
			stack = append(stack, outline{int32(node.Field()), noField, 1, false})
		case op.IsLeaf():
			stack = append(stack, outline{opens: noField, guards: noField})
		case op == syntax.Seq || op == syntax.Intersect:
			first := len(stack) - node.Arity()
			for _, next := range stack[first+1:] {
				stack[first].follow(next, &ballots)
			}
			stack = stack[:first+1]
		case op >= syntax.Union:
			first := len(stack) - node.Arity()
			widest, branches := stack[first], int32(0)
			for _, branch := range stack[first:] {
				if branches += branch.branches; branch.branches > widest.branches {
					widest = branch
				}
			}
			widest.branches = branches
			stack = append(stack[:first], widest)
		}
	}
	return ballots.votes
}

func (o *outline) follow(next outline, ballots *ballotBox) {
	if o.opens == noField {
		*o = next
		return
	}
	if o.guards != noField && next.opens != noField && o.guards != next.opens {
		weight := assignmentWeight
		if next.opensWithTest {
			weight = testWeight
		}
		ballots.add(pair{o.guards, next.opens}, weight*int(next.branches))
	}
	if next.guards != noField {
		o.guards = next.guards
	}
}

// A ballotBox merges a vote with a recent one for the same pair, which keeps it
// small for a table. The election adds up the rest.
type ballotBox struct{ votes []vote }

func (b *ballotBox) add(p pair, weight int) {
	const recent = 16
	for i := len(b.votes) - 1; i >= max(0, len(b.votes)-recent); i-- {
		if b.votes[i].pair == p {
			b.votes[i].weight += weight
			return
		}
	}
	b.votes = append(b.votes, vote{p, weight})
}
