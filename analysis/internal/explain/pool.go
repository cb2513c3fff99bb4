package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A pool, such as @port←1024..65535, makes far more copies of a packet than can be
// followed. This file has the engine pick the few that matter: one for each way in
// which a copy can get to where the search is going, and the one that gets furthest.

// An aim says where a search is going. The zero value is for a search without one.
type aim struct {
	// next, if it is not empty, is the next packet of the trace that is being followed.
	// isOutput says that it is the last.
	next     packet
	isOutput bool
	// after has the packets that are wanted when they come out of some positions.
	after map[*position]engine.Set
}

// A leg is a part of the way from a pool to the end of the expression.
type leg struct {
	term engine.Term
	// repeats marks the operand of a star around the pool.
	repeats bool
	// monitor is set for a ∩, ∖ or ⊕ around the pool. term is then the set of its outputs.
	monitor *monitor
}

// poolValues returns the values that are worth following out of an assignment of a set,
// or out of a rewrite. There are none only if it drops the packet.
func (w *walker) poolValues(m move) []value.Value {
	pool, field := w.Push(w.single(m.packet), w.term(m.at)), m.at.fields[m.at.node().Field()]
	if pool == engine.None {
		return nil
	}
	var values []value.Value
	take := func(set engine.Set) {
		if set != engine.None {
			values = append(values, w.Least(w.fields, set)[field])
		}
	}
	if take(pool); pool == w.single(m.packet.with(field, values[0])) {
		return values
	}
	values = nil
	takeEachWay := func(legs []leg, next packet, isOutput bool) {
		w.eachWayTo(next, isOutput, legs, func(legs []leg, goal engine.Set) { take(w.headingFor(pool, legs, goal)) })
	}
	legs := w.legsAfter(m, func(legs []leg, goal engine.Set) {
		// There is no trace to follow, so the engine finds one.
		if way := w.Witness(w.fields, w.Seq(w.single(m.packet).Term(), w.term(m.at), w.traces(legs), goal.Term())); way != nil {
			takeEachWay(legs, pack(way.Trace[0]), len(way.Trace) == 1)
		}
	})
	if w.aim.next != "" {
		takeEachWay(legs, w.aim.next, w.aim.isOutput)
	}
	take(w.goingFurthest(pool, legs))
	slices.SortFunc(values, value.Compare)
	return slices.Compact(values)
}

// legsAfter returns the way from a move's position to the end. It calls wanted with the
// way so far at each position for which the aim has packets.
func (w *walker) legsAfter(m move, wanted func([]leg, engine.Set)) (legs []leg) {
	monitor := m.monitors
	for p := m.at; ; p = p.parent {
		w.spend(1)
		if goal, ok := w.aim.after[p]; ok {
			wanted(legs, goal)
		}
		switch parent := p.parent; {
		case parent == nil:
			return legs
		case parent.op().IsSequence():
			for i := p.index + 1; i < len(parent.operands); i++ {
				for _, factor := range w.factors(w.nth(parent, i)) {
					w.spend(1)
					legs = append(legs, leg{term: w.term(factor)})
				}
			}
		case parent.op() == core.Star:
			legs = append(legs, leg{term: w.term(p), repeats: true})
		case parent.op().ComparesTraces():
			legs, monitor = append(legs, leg{term: w.outputs(monitor.since, monitor.state), monitor: monitor}), monitor.outer
		}
	}
}

func (w *walker) outputs(input packet, t engine.Term) engine.Term {
	return w.Push(w.single(input), t).Term()
}

// traces returns the term that has just the traces of some legs.
func (w *walker) traces(legs []leg) engine.Term {
	var terms []engine.Term
	for _, l := range legs {
		switch {
		case l.repeats:
			terms = append(terms, w.Star(l.term))
		case l.monitor != nil:
			// The operator lets out only what it makes of the packet that it last saw.
			var allowed []engine.Term
			for i, field := range w.fields {
				allowed = append(allowed, w.Assign(field, l.monitor.since.get(i)))
			}
			terms = []engine.Term{w.Intersect(w.Seq(terms...), w.Seq(append(allowed, l.monitor.state)...))}
		default:
			terms = append(terms, l.term)
		}
	}
	return w.Seq(terms...)
}

// withoutDup returns what a term does without meeting a δ.
func (w *walker) withoutDup(t engine.Term) engine.Term {
	if w.HasDup(t) {
		return w.Output(t)
	}
	return t
}

// eachWayTo calls visit for each way in which a packet can become the next of a trace.
// isOutput says that it is the last. eachWayTo passes the legs that the packet takes
// without a δ, and the packets that it must be after those. Packets that go the same way
// have the same future, since a term's transitions are deterministic.
func (w *walker) eachWayTo(wanted packet, isOutput bool, legs []leg, visit func([]leg, engine.Set)) {
	next := w.single(wanted)
	var plain []leg
	for _, l := range legs {
		if l.monitor != nil {
			l.term = w.outputs(l.monitor.since, w.withoutDup(l.monitor.state))
		}
		before := plain
		if plain = append(plain, leg{term: w.withoutDup(l.term), repeats: l.repeats}); l.repeats {
			before = plain
		}
		if isOutput || !w.HasDup(l.term) {
			continue
		}
		steps := w.steps
		for _, transition := range w.Transitions(l.term) {
			w.steps = steps // Their number depends on the store's history.
			visit(before, w.Pull(transition.Label, next))
		}
		w.steps = steps
	}
	if isOutput {
		visit(plain, next)
	}
}

// headingFor returns some packets of a pool that the legs take to goal. It picks those
// that need the fewest rounds of each star, so that a search which meets the pool again
// in a later round has come nearer.
func (w *walker) headingFor(pool engine.Set, legs []leg, goal engine.Set) engine.Set {
	for ; len(legs) > 0 && !legs[len(legs)-1].repeats; legs = legs[:len(legs)-1] {
		goal = w.Pull(legs[len(legs)-1].term, goal)
	}
	if len(legs) == 0 {
		return w.And(pool, goal)
	}
	body, inner := legs[len(legs)-1].term, legs[:len(legs)-1]
	for layer, seen := goal, goal; layer != engine.None; seen = w.Or(seen, layer) {
		w.spend(1)
		if found := w.headingFor(pool, inner, layer); found != engine.None {
			return found
		}
		layer = w.Minus(w.Pull(body, layer), seen)
	}
	return engine.None
}

// goingFurthest returns the packets of a pool that get through the most legs. It takes
// one more round of a star if some packet can, and else none.
func (w *walker) goingFurthest(pool engine.Set, legs []leg) engine.Set {
	var passed []leg
	arriving := pool
	for _, l := range legs {
		if leaving := w.Push(arriving, l.term); leaving != engine.None {
			arriving, passed = leaving, append(passed, leg{term: l.term})
		} else if !l.repeats {
			break
		}
	}
	return w.headingFor(pool, passed, engine.All)
}
