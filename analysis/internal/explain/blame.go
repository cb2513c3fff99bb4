package explain

import (
	"slices"

	"nkpl/analysis/compile"
	"nkpl/analysis/internal/core"
	"nkpl/analysis/program"
	"nkpl/engine"
)

// Blame says how one side of a check makes a trace, and why the other does not.
type Blame struct {
	// Rules has the rules for each packet of the trace. It is nil if finding
	// them would take more than [MaxSteps].
	Rules [][]Rule
	// Parting is nil likewise, and if the other side is written as ⊥.
	Parting *Parting
}

// A Parting is the first packet of a trace that the other side cannot make.
type Parting struct {
	// Hop indexes the trace.
	Hop int
	// Either the other side drops the packet, or Instead is the nearest thing
	// that it does. That is its output if Ends is set, and else a δ.
	Drop    *Drop
	Instead *Hop
	Ends    bool
	// Ours and Theirs are the first rules of the hop in whose results the two
	// sides differ. Either may be nil.
	Ours, Theirs *Rule
}

// Attribute blames a trace that the expression owner of a check has, and other
// lacks. fields are all that the check mentions, sorted.
func Attribute(s *compile.Session, check *program.Step, owner, other core.NodeID, fields []string, witness *engine.Witness) Blame {
	w := newWalker(s, check, fields)
	var blame Blame
	w.bounded(func() { blame.Rules = w.derive(w.side(owner), witness) })
	if blame.Rules != nil && !IsDrop(check, other) {
		w.bounded(func() { blame.Parting = w.part(w.side(other), witness, blame.Rules) })
	}
	return blame
}

// A visit is a stop, and the way by which a search first came to it.
type visit struct {
	arrival
	from *visit
}

// trails returns those of the legs since the δ or the start before v.
func (v *visit) trails() []*trail {
	var trails []*trail
	for ; v.from != nil; v = v.from {
		if trails = append(trails, v.trail); v.from.kind == recorded {
			break
		}
	}
	slices.Reverse(trails)
	return trails
}

// A stage is what can happen to packets up to their next δ or output.
type stage struct {
	// hits have made the wanted packet, and misses some other.
	hits, misses []*visit
	// barren are the stops whose legs have no arrival.
	barren []*visit
}

// follow takes an expression along a trace as far as it will go, and returns the
// index of the last packet that it tried to make.
func (w *walker) follow(root *position, witness *engine.Witness) (int, stage) {
	current := []*visit{{arrival: arrival{stop: stop{kind: starting, at: root, packet: pack(witness.Input)}}}}
	for hop := 0; ; hop++ {
		isLast := hop == len(witness.Trace)-1
		result := w.advance(current, pack(witness.Trace[hop]), isLast)
		if current = result.hits; isLast || len(current) == 0 {
			return hop, result
		}
	}
}

func (w *walker) advance(queue []*visit, wanted packet, isLast bool) stage {
	var result stage
	seen := map[stop]bool{}
	for i := 0; i < len(queue); i++ {
		arrivals := w.walk(queue[i].stop, nil)
		if len(arrivals) == 0 {
			result.barren = append(result.barren, queue[i])
		}
		for _, a := range arrivals {
			if seen[a.stop] {
				continue
			}
			seen[a.stop] = true
			switch v := (&visit{a, queue[i]}); {
			case a.kind != recorded && a.kind != finished:
				queue = append(queue, v)
			case a.packet != wanted || isLast != (a.kind == finished):
				result.misses = append(result.misses, v)
			case isLast:
				return stage{hits: []*visit{v}}
			default:
				result.hits = append(result.hits, v)
			}
		}
	}
	return result
}

// derive returns the rules for each packet of a trace that root has.
func (w *walker) derive(root *position, witness *engine.Witness) [][]Rule {
	_, last := w.follow(root, witness)
	if len(last.hits) == 0 {
		panic("explain: the expression lacks the engine's trace")
	}
	var rules [][]Rule
	for v := last.hits[0]; v != nil; v = v.from {
		if v.kind == recorded || v.kind == finished {
			rules = append(rules, w.hop(v.packet, v.trails()).Rules)
		}
	}
	slices.Reverse(rules)
	return rules
}

// How well something that the other side does explains a parting, worst first.
const (
	unrelatedDrop = iota
	otherLength
	otherPacket
	relatedDrop
	otherRule
)

// part finds where root leaves a trace that it lacks. Of all that root does
// there, it picks what agrees longest with the rules that made the trace.
func (w *walker) part(root *position, witness *engine.Witness, rules [][]Rule) *Parting {
	hop, last := w.follow(root, witness)
	if len(last.hits) > 0 {
		panic("explain: both expressions have the engine's trace")
	}
	wanted, wantsOutput := pack(witness.Trace[hop]), hop == len(witness.Trace)-1
	ours := assigning(rules[hop])
	var best *Parting
	var bestScore []int
	consider := func(p *Parting, rules []Rule, merit, nearness int) {
		theirs, agreed := assigning(rules), 0
		for agreed < min(len(ours), len(theirs)) && slices.Equal(ours[agreed].Result, theirs[agreed].Result) {
			agreed++
		}
		if agreed < len(ours) {
			p.Ours = &ours[agreed]
		}
		if agreed < len(theirs) {
			if p.Theirs = &theirs[agreed]; merit == otherPacket {
				merit = otherRule
			}
		}
		if score := []int{agreed, merit, nearness}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = p, score
		}
	}
	for _, v := range last.misses {
		instead, merit := w.hop(v.packet, v.trails()), otherLength
		if wantsOutput == (v.kind == finished) {
			merit = otherPacket
		}
		consider(&Parting{Hop: hop, Instead: &instead, Ends: v.kind == finished}, instead.Rules, merit, -wanted.distance(v.packet))
	}
	for depth, v := range last.barren {
		var trails []*trail
		if v.kind != recorded {
			trails = v.trails()
		}
		cause, _ := w.examine(v.stop, root)
		drop, merit := w.drop(cause, trails), relatedDrop
		// A star with δ must be left to end the trace, and repeated to go on with it.
		if v.at.op() == core.Star && v.kind != starting && w.hasDup(v.at) && wantsOutput == (v.kind == repeating) {
			merit = unrelatedDrop
		}
		consider(&Parting{Hop: hop, Drop: drop}, drop.Rules, merit, depth)
	}
	return best
}

func (w *walker) hasDup(p *position) bool { return w.HasDup(w.term(p)) }
