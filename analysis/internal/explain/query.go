package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A query explains a side of the form `forward e` or `backward e`, perhaps under
// `exists`. Such a side has a packet exactly if e has a trace that ends or starts
// with it, so the query is about the traces of e.
type query struct {
	// root is e.
	root *position
	// The question is whether e takes a packet of start to one of goal.
	start, goal engine.Set
}

// query returns the query for the least packet of a set, since different packets may
// have different causes. It returns false if the side is of another form. has says
// that the side has the packet. The fields under `exists` may then have any value in
// e.
func (w *walker) query(side core.NodeID, set engine.Set, has bool) (query, bool) {
	var quantified []int
	p := w.side(side)
	for ; p.op() == core.Name || p.op() == core.Exists; p = w.body(p) {
		if p.op() == core.Exists {
			quantified = append(quantified, p.fields[p.node().Field()])
		}
	}
	if p.op() != core.Forward && p.op() != core.Backward {
		return query{}, false
	}
	least := w.Least(w.fields, set)
	var fields []encoding.Field
	var values value.Packet
	for _, i := range w.support(set) {
		if !has || !slices.Contains(quantified, i) {
			fields, values = append(fields, w.fields[i]), append(values, least[i])
		}
	}
	root, kind := newPosition(p.scope, p.id-1, nil), w.Singleton(fields, values)
	if p.op() == core.Forward {
		return query{root, engine.All, kind}, true
	}
	return query{root, kind, engine.All}, true
}

// WhyMissing explains why a side of the form `forward e` or `backward e`, perhaps
// under `exists`, has none of the packets of a set. For any other side it returns
// nil.
func WhyMissing(s *compile.Session, check *program.Step, side core.NodeID, missing engine.Set) *Unreachable {
	w := newWalker(s, check, check.MentionedFields())
	q, ok := w.query(side, missing, false)
	if !ok {
		return nil
	}
	return w.unreachable(q)
}

// An Origin is a trace of e that puts a packet into the set `forward e` or `backward
// e`. Its packets have the values of the check's fields, sorted by name.
type Origin struct {
	encoding.Witness
	Irrelevant []bool
	// Rules are as in [Blame].
	Rules [][]Rule
}

// WhyPresent is the opposite of [WhyMissing]: it explains how the side comes to have
// the packets of a set.
func WhyPresent(s *compile.Session, check *program.Step, side core.NodeID, present engine.Set) *Origin {
	w := newWalker(s, check, check.MentionedFields())
	q, ok := w.query(side, present, true)
	if !ok {
		return nil
	}
	traces := w.Seq(q.start.Term(), w.term(q.root), q.goal.Term())
	witness := w.Witness(w.fields, traces)
	if witness == nil {
		panic("explain: the engine puts a packet in a set, but has no trace that leads to it")
	}
	origin := &Origin{Witness: *witness}
	w.bounded(func() { origin.Rules = w.derive(q.root, &origin.Witness) })
	origin.Irrelevant = Irrelevant(s, check, traces, w.names, &origin.Witness, origin.Rules)
	return origin
}
