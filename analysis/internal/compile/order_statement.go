package compile

import "nkpl/analysis/internal/core"

type pair struct{ guard, guarded int32 }

// A hint says that one field is tested just before another is tested or assigned.
// That is a reason to put the first above the second.
type hint struct {
	pair
	// start is startsWithTest if the second field is tested, and zero if it is
	// assigned.
	start traits
}

// A stmtSummary has the hints of one statement, whatever its names mean. It numbers
// the statement's Fields, and then its Names. A name stands for the field that its
// definition starts or ends with, which is filled in later.
type stmtSummary struct {
	hints []countedHint
	// assigns says, for each of the Fields, whether the statement assigns it.
	assigns []bool
	whole   exprSummary
}

type countedHint struct {
	hint
	// branches is the number of alternatives behind the guard.
	branches int
}

// An exprSummary has what is needed of an expression to find the hints around it.
// For a union, the fields are those of the operand with the most branches.
type exprSummary struct {
	first, lastTested int32 // the first field used, and the last one tested
	// branches counts the alternatives that start by using a field.
	branches int
	traits   traits
}

// The traits are bits of one byte, so that an exprSummary has only four fields, and
// Go's compiler keeps it in registers.
type traits uint8

const (
	startsWithTest traits = 1 << iota
	// mayAssign marks an expression that may do more than test.
	mayAssign
)

const noField = -1

var noSummary = exprSummary{first: noField, lastTested: noField}

// summarize finds the hints of a statement, in one pass over its nodes.
func (o *orderer) summarize(stmt *core.Stmt) stmtSummary {
	const hintsInACheck = 4 // enough for most, and a program can have many thousands
	b := stmtSummary{hints: make([]countedHint, 0, hintsInACheck), assigns: make([]bool, len(stmt.Fields))}
	stack := o.stack[:0]
	for _, node := range stmt.Nodes {
		switch op, field := node.Op(), int32(node.Field()); op {
		case core.Test:
			stack = append(stack, exprSummary{field, field, 1, startsWithTest})
		case core.Assign:
			b.assigns[field] = true
			stack = append(stack, exprSummary{field, noField, 1, mayAssign})
		case core.Name:
			name := int32(len(stmt.Fields)) + int32(node.Value())
			stack = append(stack, exprSummary{name, name, 1, mayAssign})
		case core.Drop, core.Skip, core.Dup, core.Number:
			stack = append(stack, noSummary)
		case core.Seq, core.Row, core.Intersect:
			start := len(stack) - node.Arity()
			for _, next := range stack[start+1:] {
				stack[start].follow(next, &b)
			}
			stack = stack[:start+1]
		case core.Union, core.Table, core.Difference, core.Xor:
			start := len(stack) - node.Arity()
			stack = append(stack[:start], summarizeUnion(stack[start:]))
		case core.Group, core.Not, core.Star, core.Forward, core.Backward, core.Exists:
			// These use the same fields as their operand, in the same order.
		default:
			panic(core.Unknown(op))
		}
	}
	b.whole, o.stack = stack[len(stack)-1], stack
	return b
}

func summarizeUnion(branches []exprSummary) exprSummary {
	widest, count, all := branches[0], 0, traits(0)
	for _, branch := range branches {
		if count, all = count+branch.branches, all|branch.traits; branch.branches > widest.branches {
			widest = branch
		}
	}
	widest.branches = count
	// A union that assigns is a whole stage of the network, such as a routing table.
	// Its tests do not guard the stage after it.
	if all&mayAssign != 0 {
		widest.lastTested, widest.traits = noField, widest.traits|mayAssign
	}
	return widest
}

// follow extends the summary of a sequence by its next operand, and adds the hint
// between the two.
func (o *exprSummary) follow(next exprSummary, b *stmtSummary) {
	if o.first == noField {
		*o = next
		return
	}
	if o.lastTested != noField && next.first != noField && o.lastTested != next.first {
		b.add(hint{pair{o.lastTested, next.first}, next.traits & startsWithTest}, next.branches)
	}
	if o.traits |= next.traits & mayAssign; next.lastTested != noField {
		o.lastTested = next.lastTested
	}
}

// add adds a hint. It merges the hint with a recent equal one, which keeps the
// summary of a large table small.
func (b *stmtSummary) add(v hint, branches int) {
	const recent = 16
	for i := len(b.hints) - 1; i >= max(0, len(b.hints)-recent); i-- {
		if b.hints[i].hint == v {
			b.hints[i].branches += branches
			return
		}
	}
	b.hints = append(b.hints, countedHint{v, branches})
}
