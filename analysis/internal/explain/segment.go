package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/syntax/value"
)

// A state is a packet at a point where its run is cut into segments. A segment has
// no δ and no repetition inside it, so it always ends.
type state struct {
	kind     stateKind
	at       *position
	packet   packet
	monitors *monitor
}

type stateKind uint8

const (
	atStart     stateKind = iota // before the expression
	afterDup                     // after a δ
	beforeRound                  // before a round of a star
	afterStar                    // after any number of rounds
	atEnd                        // after the expression
)

// An atomList has the atoms that a packet has passed in one segment, the latest
// first. Copies of a packet share the part of the list from before they split.
type atomList struct {
	before *atomList
	atom   *position
	result packet
	length int
	// A table is in the list too, just before the atoms of the row that it chose. For
	// that entry, mismatched has the fields on which the rows above did not match.
	mismatched []int
}

func (t *atomList) len() int {
	if t == nil {
		return 0
	}
	return t.length
}

// An arrival is the state at which a segment ends, and the atoms on the way there.
type arrival struct {
	state
	passed *atomList
	// endsRound is set if the packet has come out of a star's operand.
	endsRound bool
}

// A move is a packet that enters a position, or leaves it.
type move struct {
	at       *position
	leaves   bool
	packet   packet
	monitors *monitor
	passed   *atomList
}

// A segment runs a packet, and all its copies, from one state to the next.
type segment struct {
	*walker
	arrivals []arrival

	// pending has the moves that are still to be made, and merged has those that have
	// come out of a union.
	pending []move
	merged  map[move]bool
	// log, if it is not nil, records where copies are dropped.
	log *dropLog
}

// walk runs the segment that starts at a state. The arrivals come in the order of
// the program's text.
func (w *walker) walk(from state, log *dropLog) []arrival {
	s := segment{walker: w, log: log}
	first := move{at: from.at, leaves: from.kind == afterDup || from.kind == afterStar, packet: from.packet, monitors: from.monitors}
	if from.kind == beforeRound {
		first.at = w.body(from.at)
	}
	for s.pending = []move{first}; len(s.pending) > 0; {
		m := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		w.spend(1 + len(w.fields)/cheapSteps)
		if m.leaves {
			s.leave(m)
		} else {
			s.enter(m)
		}
	}
	return s.arrivals
}

func (s *segment) goInto(m move, p *position) {
	m.at, m.leaves = p, false
	s.pending = append(s.pending, m)
}

func (s *segment) goOutOf(m move, p *position) {
	m.at, m.leaves = p, true
	s.pending = append(s.pending, m)
}

func (s *segment) arrive(kind stateKind, m move, endsRound bool) {
	s.arrivals = append(s.arrivals, arrival{state{kind, m.at, m.packet, m.monitors}, m.passed, endsRound})
}

// reachStar ends the segment at a star, where the packet may leave or start a round.
func (s *segment) reachStar(m move, endsRound bool) {
	s.arrive(afterStar, m, endsRound)
	s.arrive(beforeRound, m, endsRound)
}

// pass moves a packet out of an atom if the atom passes it, and else drops it there.
func (s *segment) pass(m move, passes bool) {
	if !passes {
		s.log.add(m, nil)
		return
	}
	m.passed = &atomList{before: m.passed, atom: m.at, result: m.packet, length: m.passed.len() + 1}
	s.goOutOf(m, m.at)
}

func (s *segment) enter(m move) {
	switch p, node := m.at, m.at.node(); node.Op() {
	case core.Drop:
		s.pass(m, false)
	case core.Skip:
		s.goOutOf(m, p)
	case core.Test:
		s.pass(m, p.passes(node, m.packet))
	case core.Assign:
		s.enterAssign(m)
	case core.Dup:
		s.enterDup(m)
	case core.Name:
		s.goInto(m, s.body(p))
	case core.Seq, core.Row:
		s.goInto(m, s.nth(p, 0))
	case core.Star:
		s.reachStar(m, false)
	case core.Union:
		open, mismatched := s.branches(p, m.packet)
		s.log.enterUnion(m, mismatched)
		for _, id := range slices.Backward(open) {
			s.goInto(m, s.operand(p, id))
		}
	case core.Table:
		s.enterTable(m)
	case core.Not, core.Forward, core.Backward, core.Exists, core.Intersect, core.Difference, core.Xor:
		s.enterComputed(m)
	case core.Group, core.Number:
		panic("explain: a packet has come to a " + node.Op().String())
	default:
		panic(core.Unknown(node.Op()))
	}
}

func (s *segment) enterAssign(m move) {
	node := m.at.node()
	only, isSingle := m.at.step.Single(node)
	values := []value.Value{only}
	if !isSingle {
		values = s.poolValues(m)
	}
	if len(values) == 0 {
		s.pass(m, false)
	}
	for _, v := range slices.Backward(values) {
		m.packet = m.packet.with(m.at.fields[node.Field()], v)
		s.pass(m, true)
	}
}

func (s *segment) enterTable(m move) {
	row, mismatched := s.firstRow(m.at, m.packet)
	if row == nil {
		s.log.enterUnion(m, mismatched)
		return
	}
	m.passed = &atomList{before: m.passed, atom: m.at, result: m.packet, length: m.passed.len() + 1, mismatched: mismatched}
	s.goInto(m, row)
}

// enterDup ends the segment at a δ. If a ∩, ∖ or ⊕ around the δ cannot have this
// trace, the packet counts as dropped by that operator.
func (s *segment) enterDup(m move) {
	monitors, rejecter := s.record(m.monitors, m.packet)
	if rejecter == nil {
		m.monitors = monitors
		s.arrive(afterDup, m, false)
		return
	}
	for ; m.at != rejecter; m.at = m.at.parent {
		s.spend(1)
		s.log.leave(m.at)
	}
	s.pass(m, false)
}

// enterComputed handles the forms that need the engine. One that is a set of packets
// counts as an atom. Otherwise it is a ∩, ∖ or ⊕ of policies, and the packet goes
// into its operands under a monitor.
func (s *segment) enterComputed(m move) {
	p, t := m.at, s.term(m.at)
	if _, ok := t.Set(); ok {
		s.pass(m, s.leads(t, m.packet, m.packet))
		return
	}
	m.monitors = s.intern(monitor{m.monitors, p, t, m.packet})
	operands := p.step.Operands(p.id)
	if p.op() != core.Xor {
		operands = operands[:1] // Every trace of a ∩ or a ∖ is one of its first operand.
	}
	for _, id := range slices.Backward(operands) {
		s.goInto(m, s.operand(p, id))
	}
}

func (s *segment) leave(m move) {
	s.log.leave(m.at)
	parent := m.at.parent
	if parent == nil {
		s.arrive(atEnd, m, false)
		return
	}
	index := m.at.index
	switch m.at = parent; parent.op() {
	case core.Seq, core.Row:
		if index+1 < len(parent.operands) {
			s.goInto(m, s.nth(parent, index+1))
		} else {
			s.goOutOf(m, parent)
		}
	case core.Name, core.Table:
		s.goOutOf(m, parent)
	case core.Star:
		s.reachStar(m, true)
	case core.Union:
		s.merge(m)
	case core.Intersect, core.Difference, core.Xor:
		if !s.acceptsOutput(m.monitors, m.packet) {
			s.pass(m, false)
			return
		}
		m.monitors = m.monitors.outer
		s.merge(m)
	case core.Drop, core.Skip, core.Dup, core.Test, core.Assign, core.Number, core.Group, core.Not, core.Forward, core.Backward, core.Exists:
		panic("explain: a packet has come out of an operand of a " + parent.op().String())
	default:
		panic(core.Unknown(parent.op()))
	}
}

// merge moves a packet out of a union or a ⊕. If several operands put out the same
// packet, only the first copy goes on.
func (s *segment) merge(m move) {
	key := m
	if key.passed = nil; s.merged[key] {
		return
	}
	if s.merged == nil {
		s.merged = map[move]bool{}
	}
	s.merged[key] = true
	s.goOutOf(m, m.at)
}
