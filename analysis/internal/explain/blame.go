package explain

import (
	"slices"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program"
)

// Blame says how one side of a check makes a trace, and why the other does not.
type Blame struct {
	// Rules has the rules for each packet of the trace. It is nil if finding
	// them would take more than [MaxSteps].
	Rules [][]Rule
	// Divergence is nil in that case too, and also if the other side is written as ⊥.
	Divergence *Divergence
}

// A Divergence is the first packet of a trace that the other side cannot make.
type Divergence struct {
	// Hop indexes the trace.
	Hop int
	// Either Drop or Instead is set. Instead is the most similar packet that the other
	// side does make. If Ends is set, that packet is its output, and else it is at a
	// δ.
	Drop    *Drop
	Instead *Hop
	Ends    bool
	// Ours and Theirs are the first rules of the hop after which the two sides have
	// different packets. Ours is on the side that has the trace. Either may be nil.
	Ours, Theirs *Rule
}

// Attribute finds the blame for a trace that only one side of a check has. owner is
// the root of that side, and other is the root of the other side. fields are all the
// fields that the check mentions, sorted.
func Attribute(s *compile.Session, check *program.Step, owner, other core.NodeID, fields []string, witness *encoding.Witness) Blame {
	w := newWalker(s, check, fields)
	var blame Blame
	w.bounded(func() { blame.Rules = w.derive(w.side(owner), witness) })
	if blame.Rules != nil && !IsDrop(check, other) {
		w.bounded(func() { blame.Divergence = w.diverge(w.side(other), witness, blame.Rules) })
	}
	return blame
}

// A visit is a state, and the way by which a search first came to it.
type visit struct {
	arrival
	from *visit
}

// atomLists returns the atoms of each segment on the way to v, since the last δ or
// else since the start.
func (v *visit) atomLists() []*atomList {
	var atomLists []*atomList
	for ; v.from != nil; v = v.from {
		if atomLists = append(atomLists, v.passed); v.from.kind == afterDup {
			break
		}
	}
	slices.Reverse(atomLists)
	return atomLists
}

// A hopResult has all that can happen to some packets up to their next δ or output.
type hopResult struct {
	// hits have made the next packet of the trace, and misses have made some other.
	hits, misses []*visit
	// dropped has the states after which every copy of the packet is dropped.
	dropped []*visit
}

// follow runs an expression along a trace, for as long as it can make the trace's
// packets. It returns the index of the last packet that it tried to make, and the
// result of that try.
func (w *walker) follow(root *position, witness *encoding.Witness) (int, hopResult) {
	current := []*visit{{arrival: arrival{state: state{kind: atStart, at: root, packet: pack(witness.Input)}}}}
	for hop := 0; ; hop++ {
		isLast := hop == len(witness.Trace)-1
		result := w.advance(current, pack(witness.Trace[hop]), isLast)
		if current = result.hits; isLast || len(current) == 0 {
			return hop, result
		}
	}
}

// advance runs some states on to their next δ or output. isLast says that the wanted
// packet is the trace's output.
func (w *walker) advance(queue []*visit, wanted packet, isLast bool) hopResult {
	w.aim = aim{next: wanted, isOutput: isLast}
	var result hopResult
	seen := map[state]bool{}
	for i := 0; i < len(queue); i++ {
		arrivals := w.walk(queue[i].state, nil)
		if len(arrivals) == 0 {
			result.dropped = append(result.dropped, queue[i])
		}
		for _, a := range arrivals {
			if seen[a.state] {
				continue
			}
			seen[a.state] = true
			switch v := (&visit{a, queue[i]}); {
			case a.kind != afterDup && a.kind != atEnd:
				queue = append(queue, v)
			case a.packet != wanted || isLast != (a.kind == atEnd):
				result.misses = append(result.misses, v)
			case isLast:
				return hopResult{hits: []*visit{v}}
			default:
				result.hits = append(result.hits, v)
			}
		}
	}
	return result
}

// derive returns the rules by which root makes each packet of one of its traces.
func (w *walker) derive(root *position, witness *encoding.Witness) [][]Rule {
	_, last := w.follow(root, witness)
	if len(last.hits) == 0 {
		panic("explain: the expression lacks the engine's trace")
	}
	var rules [][]Rule
	for v := last.hits[0]; v != nil; v = v.from {
		if v.kind == afterDup || v.kind == atEnd {
			rules = append(rules, w.hop(v.packet, v.atomLists()).Rules)
		}
	}
	slices.Reverse(rules)
	return rules
}

// These rank what the other side may do at a divergence, from the least helpful
// explanation to the most.
const (
	unrelatedDrop = iota
	otherLength
	otherPacket
	relatedDrop
	otherRule
)

// diverge finds the first packet of a trace that root cannot make. root may do
// several other things there. Of those, diverge picks the one that agrees longest
// with the rules that made the trace.
func (w *walker) diverge(root *position, witness *encoding.Witness, rules [][]Rule) *Divergence {
	hop, last := w.follow(root, witness)
	if len(last.hits) > 0 {
		panic("explain: both expressions have the engine's trace")
	}
	wanted, wantsOutput := pack(witness.Trace[hop]), hop == len(witness.Trace)-1
	ours := assigning(rules[hop])
	var best *Divergence
	var bestScore []int
	consider := func(p *Divergence, rules []Rule, rank, nearness int) {
		theirs, agreed := assigning(rules), 0
		for agreed < min(len(ours), len(theirs)) && slices.Equal(ours[agreed].Result, theirs[agreed].Result) {
			agreed++
		}
		if agreed < len(ours) {
			p.Ours = &ours[agreed]
		}
		if agreed < len(theirs) {
			if p.Theirs = &theirs[agreed]; rank == otherPacket {
				rank = otherRule
			}
		}
		if score := []int{agreed, rank, nearness}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = p, score
		}
	}
	for _, v := range last.misses {
		instead, rank := w.hop(v.packet, v.atomLists()), otherLength
		if wantsOutput == (v.kind == atEnd) {
			rank = otherPacket
		}
		consider(&Divergence{Hop: hop, Instead: &instead, Ends: v.kind == atEnd}, instead.Rules, rank, -wanted.distance(v.packet))
	}
	// Finding the nearest miss is costly, so it is done only for the best drop.
	var bestDrop func() *Drop
	for depth, v := range last.dropped {
		var atomLists []*atomList
		if v.kind != afterDup {
			atomLists = v.atomLists()
		}
		cause, ok := w.findDrop(v.state, root)
		if !ok {
			panic("explain: a packet is lost, but nothing drops it")
		}
		drop, rank := w.drop(cause, atomLists), relatedDrop
		// If a star has a δ, then only leaving it can end the trace, and only another
		// round can continue the trace. A drop after the wrong choice explains little.
		if v.at.op() == core.Star && v.kind != atStart && w.hasDup(v.at) && wantsOutput == (v.kind == beforeRound) {
			rank = unrelatedDrop
		}
		if consider(&Divergence{Hop: hop, Drop: drop}, drop.Rules, rank, depth); best.Drop == drop {
			bestDrop = func() *Drop { return w.drop(w.nearestMiss(cause), atomLists) }
		}
	}
	if best.Drop != nil {
		drop := bestDrop()
		bestScore = nil
		consider(&Divergence{Hop: hop, Drop: drop}, drop.Rules, relatedDrop, 0)
	}
	return best
}

func (w *walker) hasDup(p *position) bool { return w.HasDup(w.term(p)) }
