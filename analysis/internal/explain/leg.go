package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
)

// A stop is a packet at one of the points that cut its way into legs. A leg
// holds no δ and no repetition, so it always ends.
type stop struct {
	kind     stopKind
	at       *position
	packet   packet
	monitors *monitor
}

type stopKind uint8

const (
	starting    stopKind = iota // before the expression
	recorded                    // after a δ
	repeating                   // before a round of a star
	leavingStar                 // after any number of rounds
	finished                    // after the expression
)

// A trail lists the atoms that a packet has passed in one leg, latest first.
type trail struct {
	before *trail
	atom   *position
	result packet
	length int
	// A table is in the list too, just before the atoms of the row that it chose.
	// refusing then has the fields for which the rows above that one did not match.
	refusing []int
}

func (t *trail) len() int {
	if t == nil {
		return 0
	}
	return t.length
}

// An arrival is the end of a leg.
type arrival struct {
	stop
	trail *trail
	// endsRound is set if the packet has come out of a star's operand.
	endsRound bool
}

// A move is a packet that enters a position, or leaves it.
type move struct {
	at       *position
	leaves   bool
	packet   packet
	monitors *monitor
	trail    *trail
}

// A leg is all that can happen to a packet between one stop and the next.
type leg struct {
	*walker
	arrivals []arrival

	pending []move
	merged  map[move]bool
	// autopsy, if not nil, notes where packets are lost.
	autopsy *autopsy
}

// walk follows a leg. Its arrivals come in the order of the program's text.
func (w *walker) walk(from stop, notes *autopsy) []arrival {
	l := leg{walker: w, autopsy: notes}
	first := move{at: from.at, leaves: from.kind == recorded || from.kind == leavingStar, packet: from.packet, monitors: from.monitors}
	if from.kind == repeating {
		first.at = w.body(from.at)
	}
	for l.pending = []move{first}; len(l.pending) > 0; {
		m := l.pending[len(l.pending)-1]
		l.pending = l.pending[:len(l.pending)-1]
		w.spend(1 + len(w.fields)/cheapSteps)
		if m.leaves {
			l.leave(m)
		} else {
			l.enter(m)
		}
	}
	return l.arrivals
}

func (l *leg) goInto(m move, p *position) {
	m.at, m.leaves = p, false
	l.pending = append(l.pending, m)
}

func (l *leg) goOutOf(m move, p *position) {
	m.at, m.leaves = p, true
	l.pending = append(l.pending, m)
}

func (l *leg) arrive(kind stopKind, m move, endsRound bool) {
	l.arrivals = append(l.arrivals, arrival{stop{kind, m.at, m.packet, m.monitors}, m.trail, endsRound})
}

func (l *leg) reachStar(m move, endsRound bool) {
	l.arrive(leavingStar, m, endsRound)
	l.arrive(repeating, m, endsRound)
}

// pass takes a packet out of an atom, or drops it there.
func (l *leg) pass(m move, passes bool) {
	if !passes {
		l.autopsy.lose(m, nil)
		return
	}
	m.trail = &trail{before: m.trail, atom: m.at, result: m.packet, length: m.trail.len() + 1}
	l.goOutOf(m, m.at)
}

func (l *leg) enter(m move) {
	switch p, node := m.at, m.at.node(); node.Op() {
	case core.Drop:
		l.pass(m, false)
	case core.Skip:
		l.goOutOf(m, p)
	case core.Test:
		l.pass(m, p.passes(node, m.packet))
	case core.Assign:
		m.packet = m.packet.with(p.fields[node.Field()], p.step.Value(node.Value()))
		l.pass(m, true)
	case core.Dup:
		l.enterDup(m)
	case core.Name:
		l.goInto(m, l.body(p))
	case core.Seq, core.Row:
		l.goInto(m, l.nth(p, 0))
	case core.Star:
		l.reachStar(m, false)
	case core.Union:
		open, refusing := l.branches(p, m.packet)
		l.autopsy.enterUnion(m, refusing)
		for _, id := range slices.Backward(open) {
			l.goInto(m, l.operand(p, id))
		}
	case core.Table:
		l.enterTable(m)
	case core.Not, core.Forward, core.Backward, core.Exists, core.Intersect, core.Difference, core.Xor:
		l.enterComputed(m)
	case core.Group, core.Number:
		panic("explain: a packet has come to a " + node.Op().String())
	default:
		panic(core.Unknown(node.Op()))
	}
}

func (l *leg) enterTable(m move) {
	row, refusing := l.firstRow(m.at, m.packet)
	if row == nil {
		l.autopsy.enterUnion(m, refusing)
		return
	}
	m.trail = &trail{before: m.trail, atom: m.at, result: m.packet, length: m.trail.len() + 1, refusing: refusing}
	l.goInto(m, row)
}

func (l *leg) enterDup(m move) {
	monitors, refuser := l.record(m.monitors, m.packet)
	if refuser == nil {
		m.monitors = monitors
		l.arrive(recorded, m, false)
		return
	}
	for ; m.at != refuser; m.at = m.at.parent {
		l.spend(1)
		l.autopsy.leave(m.at)
	}
	l.pass(m, false)
}

// enterComputed handles the forms that need the engine.
func (l *leg) enterComputed(m move) {
	p, t := m.at, l.term(m.at)
	if _, ok := t.Set(); ok {
		l.pass(m, l.leads(t, m.packet, m.packet))
		return
	}
	m.monitors = l.intern(monitor{m.monitors, p, t, m.packet})
	operands := p.step.Operands(p.id)
	if p.op() != core.Xor {
		operands = operands[:1] // which has every trace of the whole
	}
	for _, id := range slices.Backward(operands) {
		l.goInto(m, l.operand(p, id))
	}
}

func (l *leg) leave(m move) {
	l.autopsy.leave(m.at)
	parent := m.at.parent
	if parent == nil {
		l.arrive(finished, m, false)
		return
	}
	index := m.at.index
	switch m.at = parent; parent.op() {
	case core.Seq, core.Row:
		if index+1 < len(parent.operands) {
			l.goInto(m, l.nth(parent, index+1))
		} else {
			l.goOutOf(m, parent)
		}
	case core.Name, core.Table:
		l.goOutOf(m, parent)
	case core.Star:
		l.reachStar(m, true)
	case core.Union:
		l.merge(m)
	case core.Intersect, core.Difference, core.Xor:
		if !l.releases(m.monitors, m.packet) {
			l.pass(m, false)
			return
		}
		m.monitors = m.monitors.outer
		l.merge(m)
	case core.Drop, core.Skip, core.Dup, core.Test, core.Assign, core.Number, core.Group, core.Not, core.Forward, core.Backward, core.Exists:
		panic("explain: a packet has come out of an operand of a " + parent.op().String())
	default:
		panic(core.Unknown(parent.op()))
	}
}

// merge lets a packet out of a choice once, however many branches make it.
func (l *leg) merge(m move) {
	key := m
	if key.trail = nil; l.merged[key] {
		return
	}
	if l.merged == nil {
		l.merged = map[move]bool{}
	}
	l.merged[key] = true
	l.goOutOf(m, m.at)
}
