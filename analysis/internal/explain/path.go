package explain

import (
	"slices"

	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Path is the way of one packet that never arrives. It has a hop for each δ, and
// for each round of a star that meets no δ.
type Path struct {
	// Fields are all that the check mentions, sorted. Each packet has its values in
	// that order.
	Fields []string
	// Irrelevant marks the fields that nothing on the way tests or assigns.
	Irrelevant []bool
	Input      value.Packet
	Hops       []Hop
	// Drop says where the packet is dropped. If it is nil, the packet is in a loop:
	// the last Cycle hops repeat for ever, and the packet before them is the same as
	// the last packet.
	Drop  *Drop
	Cycle int
}

// A stateGraph has the states that one packet can reach, the nearest first.
type stateGraph struct {
	visits []*visit
	// segments has the arrivals of the segment that starts at each state.
	segments map[state][]arrival
	// exits are the states at which the packet leaves the focus, if that is a star.
	exits []state
}

// followInto runs a packet through a query, and returns what becomes of it inside
// focus, which is a part of the query's root. It returns nil if that takes more than
// MaxSteps.
func (w *walker) followInto(q query, focus *position, input packet) (path *Path) {
	var g stateGraph
	w.bounded(func() {
		g = w.explore(q, focus, state{kind: atStart, at: q.root, packet: input})
		path = w.fate(g, focus)
	})
	// The path needs no more than that. The rest of the way only tests the engine's
	// claim that the packet does not arrive.
	w.bounded(func() { w.explore(q, nil, g.exits...) })
	return path
}

// fate returns the path of a copy that goes round a forwarding loop in focus, or else
// that of the copy that gets furthest.
func (w *walker) fate(g stateGraph, focus *position) *Path {
	cycles := w.cycles(g, focus)
	for _, v := range g.visits {
		if cycle := cycles[v.state]; moves(cycle) {
			return w.path(v, cycle, nil)
		}
	}
	for _, v := range slices.Backward(g.visits) {
		if cycle := cycles[v.state]; cycle != nil {
			return w.path(v, cycle, nil)
		}
		if d, ok := w.findDrop(v.state, focus); ok {
			return w.path(v, nil, new(w.nearestMiss(d)))
		}
	}
	panic("explain: a packet that the engine finds to be lost is neither dropped nor in a loop")
}

// explore finds the states that a packet can reach before it leaves focus, which may
// be nil. The engine must have found that the packet never gets to the query's goal.
func (w *walker) explore(q query, focus *position, starts ...state) stateGraph {
	g := stateGraph{segments: map[state][]arrival{}}
	reach := func(a arrival, from *visit) {
		if _, seen := g.segments[a.state]; !seen {
			g.segments[a.state], g.visits = nil, append(g.visits, &visit{a, from})
		}
	}
	for _, start := range starts {
		reach(arrival{state: start}, nil)
	}
	for i := 0; i < len(g.visits); i++ {
		from := g.visits[i]
		for _, a := range w.walk(from.state, nil) {
			switch {
			case a.kind == atEnd:
				if w.And(w.single(a.packet), q.goal) != engine.None {
					panic("explain: a packet arrives, though the engine finds that none does")
				}
			case a.kind == afterStar && a.at == focus:
				g.exits = append(g.exits, a.state)
			default:
				g.segments[from.state] = append(g.segments[from.state], a)
				reach(a, from)
			}
		}
	}
	return g
}

// cycles finds cycles among the states in focus, by a depth-first search. It maps a
// state to a way from that state back to it. It does not find every cycle, but it
// finds one if there is any.
func (w *walker) cycles(g stateGraph, focus *position) map[state][]arrival {
	cycles := map[state][]arrival{}
	path, tried := []arrival{g.visits[0].arrival}, []int{0}
	const done = -1
	depthOf := map[state]int{path[0].state: 0}
	for len(path) > 0 {
		top := len(path) - 1
		arrivals := g.segments[path[top].state]
		if tried[top] == len(arrivals) {
			depthOf[path[top].state], path, tried = done, path[:top], tried[:top]
			continue
		}
		next := arrivals[tried[top]]
		tried[top]++
		depth, seen := depthOf[next.state]
		switch {
		case !seen:
			depthOf[next.state], path, tried = len(path), append(path, next), append(tried, 0)
		case depth != done && !moves(cycles[next.state]) && w.isWithin(next.at, focus):
			w.spend((len(path) - depth) / 8)
			cycles[next.state] = append(slices.Clone(path[depth+1:]), next)
		}
	}
	return cycles
}

// moves reports whether the packet changes along a cycle.
func moves(cycle []arrival) bool {
	return slices.ContainsFunc(cycle, func(a arrival) bool { return a.packet != cycle[0].packet })
}

// path returns the way to a visit, followed by either a cycle or a drop.
func (w *walker) path(last *visit, cycle []arrival, d *dropSite) *Path {
	var stem []arrival
	for ; last.from != nil; last = last.from {
		stem = append(stem, last.arrival)
	}
	slices.Reverse(stem)
	b := pathBuilder{walker: w, Path: &Path{Fields: w.names, Input: last.packet.unpack()}, touched: map[*position]bool{}}
	b.Irrelevant = slices.Repeat([]bool{true}, len(w.names))
	b.addArrivals(stem)
	if d != nil {
		b.Drop = w.drop(*d, b.atomLists)
		b.touch(d.passed)
	} else {
		b.addCycle(cycle)
	}
	for atom := range b.touched {
		for _, field := range w.fieldsRead(atom) {
			b.Irrelevant[field] = false
		}
	}
	if d != nil {
		for _, field := range d.fields {
			b.Irrelevant[field] = false
		}
	}
	return b.Path
}

// A pathBuilder turns arrivals into the hops of a path.
type pathBuilder struct {
	*walker
	*Path
	atomLists []*atomList // since the last hop
	metDup    bool        // in this round
	touched   map[*position]bool
}

func (b *pathBuilder) touch(t *atomList) {
	for ; t != nil; t = t.before {
		b.touched[t.atom] = true
		for _, field := range t.mismatched {
			b.Irrelevant[field] = false
		}
	}
}

func (b *pathBuilder) addArrivals(arrivals []arrival) {
	for _, a := range arrivals {
		b.atomLists = append(b.atomLists, a.passed)
		b.touch(a.passed)
		if a.kind == afterDup || a.endsRound && !b.metDup {
			b.Hops, b.atomLists = append(b.Hops, b.hop(a.packet, b.atomLists)), nil
		}
		b.metDup = a.kind == afterDup || b.metDup && a.kind != beforeRound
	}
}

// addCycle adds the hops of a cycle. A cycle of states may start in the middle of a
// hop, so it adds two rounds, and then removes the hops at the end that are not
// needed to close the loop.
func (b *pathBuilder) addCycle(cycle []arrival) {
	b.addArrivals(cycle)
	once := len(b.Hops)
	b.addArrivals(cycle)
	b.Cycle = len(b.Hops) - once
	packetAt := func(hop int) value.Packet {
		if hop < 0 {
			return b.Input
		}
		return b.Hops[hop].Packet
	}
	for n := len(b.Hops); n-b.Cycle > 0 && slices.Equal(packetAt(n-2), packetAt(n-2-b.Cycle)); n-- {
		b.Hops = b.Hops[:n-1]
	}
}
