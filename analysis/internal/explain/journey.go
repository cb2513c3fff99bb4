package explain

import (
	"slices"

	"nkpl/engine"
)

// A Journey is the way of one packet that never arrives. It has a hop for each
// δ, and for each round of a star that meets no δ.
type Journey struct {
	// Fields are all that the check mentions, sorted. The packets follow them.
	Fields []string
	// Idle marks the fields that nothing on the way tests or assigns.
	Idle  []bool
	Input engine.Packet
	Hops  []Hop
	// Drop is the packet's end. If it is nil, the last Cycle hops repeat for
	// ever, and the packet before them is the same as the last.
	Drop  *Drop
	Cycle int
}

// A network is the stops that one packet can reach, nearest first.
type network struct {
	visits []*visit
	// legs has the arrivals from each stop.
	legs map[stop][]arrival
}

// travel follows a packet into focus, a part of root, and tells what becomes of
// it there: a loop if there is one, and else its furthest end.
func (w *walker) travel(root, focus *position, input packet) *Journey {
	n := w.explore(stop{kind: starting, at: root, packet: input}, focus)
	cycles := w.cycles(n, focus)
	for _, v := range n.visits {
		if cycle := cycles[v.stop]; moves(cycle) {
			return w.journey(v, cycle, nil)
		}
	}
	for _, v := range slices.Backward(n.visits) {
		if cycle := cycles[v.stop]; cycle != nil {
			return w.journey(v, cycle, nil)
		}
		if d, ok := w.examine(v.stop, focus); ok {
			return w.journey(v, nil, &d)
		}
	}
	return nil
}

// explore finds the stops up to the end of focus.
func (w *walker) explore(start stop, focus *position) network {
	n := network{[]*visit{{arrival: arrival{stop: start}}}, map[stop][]arrival{start: nil}}
	for i := 0; i < len(n.visits); i++ {
		from := n.visits[i]
		n.legs[from.stop] = slices.DeleteFunc(w.walk(from.stop, nil), func(a arrival) bool {
			return a.kind == leavingStar && a.at == focus
		})
		for _, a := range n.legs[from.stop] {
			if _, seen := n.legs[a.stop]; !seen {
				n.legs[a.stop], n.visits = nil, append(n.visits, &visit{a, from})
			}
		}
	}
	return n
}

// cycles returns, for some of the stops in focus, a way from the stop back to it.
// If there is any such way, it finds one.
func (w *walker) cycles(n network, focus *position) map[stop][]arrival {
	cycles := map[stop][]arrival{}
	path, tried := []arrival{n.visits[0].arrival}, []int{0}
	const done = -1
	depthOf := map[stop]int{path[0].stop: 0}
	for len(path) > 0 {
		top := len(path) - 1
		arrivals := n.legs[path[top].stop]
		if tried[top] == len(arrivals) {
			depthOf[path[top].stop], path, tried = done, path[:top], tried[:top]
			continue
		}
		next := arrivals[tried[top]]
		tried[top]++
		depth, seen := depthOf[next.stop]
		switch {
		case !seen:
			depthOf[next.stop], path, tried = len(path), append(path, next), append(tried, 0)
		case depth != done && !moves(cycles[next.stop]) && w.isWithin(next.at, focus):
			w.spend((len(path) - depth) / 8)
			cycles[next.stop] = append(slices.Clone(path[depth+1:]), next)
		}
	}
	return cycles
}

// moves reports whether the packet changes along a cycle.
func moves(cycle []arrival) bool {
	return slices.ContainsFunc(cycle, func(a arrival) bool { return a.packet != cycle[0].packet })
}

// journey describes the way to a visit, and then a cycle or a death.
func (w *walker) journey(last *visit, cycle []arrival, d *death) *Journey {
	var stem []arrival
	for ; last.from != nil; last = last.from {
		stem = append(stem, last.arrival)
	}
	slices.Reverse(stem)
	l := logbook{walker: w, Journey: &Journey{Fields: w.names, Input: last.packet.unpack()}, touched: map[*position]bool{}}
	l.Idle = slices.Repeat([]bool{true}, len(w.names))
	l.log(stem)
	if d != nil {
		l.Drop = w.drop(*d, l.trails)
		l.touch(d.trail)
	} else {
		l.circle(cycle)
	}
	for atom := range l.touched {
		for _, field := range w.fieldsRead(atom) {
			l.Idle[field] = false
		}
	}
	if d != nil {
		for _, field := range d.fields {
			l.Idle[field] = false
		}
	}
	return l.Journey
}

// A logbook turns arrivals into the hops of a journey.
type logbook struct {
	*walker
	*Journey
	trails  []*trail // since the last hop
	metDup  bool     // in this round
	touched map[*position]bool
}

func (l *logbook) touch(t *trail) {
	for ; t != nil; t = t.before {
		l.touched[t.atom] = true
		for _, field := range t.refusing {
			l.Idle[field] = false
		}
	}
}

func (l *logbook) log(arrivals []arrival) {
	for _, a := range arrivals {
		l.trails = append(l.trails, a.trail)
		l.touch(a.trail)
		if a.kind == recorded || a.endsRound && !l.metDup {
			l.Hops, l.trails = append(l.Hops, l.hop(a.packet, l.trails)), nil
		}
		l.metDup = a.kind == recorded || l.metDup && a.kind != repeating
	}
}

// circle logs a cycle, and as much of a second round as it takes for the hops
// themselves to close.
func (l *logbook) circle(cycle []arrival) {
	l.log(cycle)
	once := len(l.Hops)
	l.log(cycle)
	l.Cycle = len(l.Hops) - once
	packetAt := func(hop int) engine.Packet {
		if hop < 0 {
			return l.Input
		}
		return l.Hops[hop].Packet
	}
	for n := len(l.Hops); n-l.Cycle > 0 && slices.Equal(packetAt(n-2), packetAt(n-2-l.Cycle)); n-- {
		l.Hops = l.Hops[:n-1]
	}
}
