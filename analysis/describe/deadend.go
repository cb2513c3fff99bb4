package describe

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/verdict"
)

// equivalent reports a failed ≢.
func (w writer) equivalent() {
	v := w.verdict
	switch v.Emptiness {
	case verdict.BothEmpty:
		w.Summary = "The two sides are equivalent, and both are empty."
	case verdict.NeitherEmpty:
		w.Summary = "The two sides are equivalent, and neither is empty."
	default:
		w.Summary = "The two sides are equivalent."
	}
	if v.DeadEnd == nil {
		return
	}
	cause := "no packet gets through"
	if end := v.DeadEnd; w.hasArrivedElsewhere() {
		cause += fmt.Sprintf(": nothing in `%s` leads to `%s`", w.excerpt(*end.Astray), w.excerpt(*end.Blocker))
	} else if fate := w.fate(); fate != "" {
		cause += ": " + fate
	}
	if explain.IsDrop(w.check, v.DeadSide.Other().Of(w.check)) {
		w.Summary = sentence(cause)
	} else {
		w.detail("On the %s, %s.", v.DeadSide, cause)
	}
	w.deadEnd()
}

// hasArrivedElsewhere reports whether the journey merely comes to rest, in a
// network that has no way to the blocker at all.
func (w writer) hasArrivedElsewhere() bool {
	end := w.verdict.DeadEnd
	return end.Astray != nil && end.Journey != nil && end.Journey.Drop == nil && w.journeyRoute(end.Journey).loop() == ""
}

// whyMissing follows a packet that a side made by `forward` or `backward` lacks.
func (w writer) whyMissing() {
	if star := w.verdict.DeadEnd.Astray; star != nil && w.verdict.DeadEnd.Blocker == nil {
		w.detail("Nothing in `%s`%s leads to such a packet, from anywhere.", w.excerpt(*star), w.where(*star))
		if w.hasArrivedElsewhere() {
			// With no way there, one packet's journey says no more than another's.
			w.relate(*star, "nothing here leads to the packet")
			return
		}
	}
	if fate := w.fate(); fate != "" {
		w.detail("On the %s, %s.", w.verdict.DeadSide, fate)
	}
	w.deadEnd()
}

// fate is the clause that says what becomes of the journey's packet, or "".
func (w writer) fate() string {
	j := w.verdict.DeadEnd.Journey
	if j == nil {
		return ""
	}
	r := w.journeyRoute(j)
	if j.Drop != nil {
		return w.drops(r, j.Drop)
	}
	last := r.hops[len(r.hops)-1].Packet
	path := r.loop()
	if path == "" {
		return fmt.Sprintf("%s goes no further", r.tests(last, r.shown))
	}
	steady := r.steady()
	if len(steady) == 0 {
		return "there is a forwarding loop, " + path
	}
	return fmt.Sprintf("a packet with %s circles in a forwarding loop, %s", r.tests(last, steady), path)
}

// deadEnd adds the details, the places and the trace of the verdict's dead end.
func (w writer) deadEnd() {
	end := w.verdict.DeadEnd
	if j := end.Journey; j != nil {
		if r := w.journeyRoute(j); j.Drop != nil {
			w.dropped(r, j.Drop)
		} else {
			w.circles(r)
		}
	} else if end.Blocker != nil || end.Astray != nil {
		w.detail("There is no trace: %s.", tooFar)
	}
	if end.Blocker == nil {
		return
	}
	blocker := w.excerpt(*end.Blocker)
	nothing := "Nothing gets"
	if w.verdict.Counterexample != nil {
		nothing = "No such packet gets" // only those that the side lacks were followed
	}
	// The summary may have named the blocker already.
	switch isNamed := end.Journey != nil && end.Journey.Drop != nil && end.Journey.Drop.By == *end.Blocker; {
	case end.Arriving == nil && isNamed:
	case end.Arriving == nil:
		w.detail("%s past `%s`%s.", nothing, blocker, w.where(*end.Blocker))
	case isNamed:
		w.detail("Only this arrives there: %s.", w.set(*end.Arriving, shorten.LongSet))
	default:
		w.detail("%s past `%s`%s, where only this arrives: %s.", nothing, blocker, w.where(*end.Blocker), w.set(*end.Arriving, shorten.LongSet))
	}
	if end.Astray != nil && (w.verdict.Counterexample != nil || !w.hasArrivedElsewhere()) {
		w.detail("Nothing in `%s` leads there, from anywhere.", w.excerpt(*end.Astray))
	}
	w.relate(*end.Blocker, strings.ToLower(nothing)+" past this")
}

func (w writer) dropped(r route, drop *explain.Drop) {
	w.relate(drop.By, "the packet is dropped here: "+w.drops(r, drop))
	sentence := "The packet is dropped"
	if owner := w.owner(drop.By); owner != "" {
		sentence += " in " + owner + w.where(drop.By)
	}
	if rule := w.lastSetter(drop); rule != nil {
		w.detail("%s, after %s%s.", sentence, w.applies(*rule), w.where(rule.Place))
		w.relate(rule.Place, "this sends it there: "+w.applies(*rule))
	} else if w.owner(drop.By) != "" {
		w.detail("%s.", sentence)
	}
	w.addTrace(r, "How far a packet gets", w.verdict.DeadSide)
}

// lastSetter returns the last rule since the last hop that assigns one of the
// fields for which a packet is dropped, or nil.
func (w writer) lastSetter(drop *explain.Drop) *explain.Rule {
	for _, rule := range slices.Backward(drop.Rules) {
		if w.mentions(rule, core.Assign, drop.Fields) {
			return &rule
		}
	}
	return nil
}

// mentions reports whether a rule has an assignment to one of some fields, or a
// test of one that is not negated. op says which.
func (w writer) mentions(rule explain.Rule, op core.Op, fields []int) bool {
	return slices.ContainsFunc(rule.Atoms, func(atom explain.Place) bool {
		step := w.places.Step(atom)
		node := step.Nodes[atom.Node]
		return node.Op() == op && !step.Values(node).Negated &&
			slices.Contains(fields, slices.Index(w.verdict.DeadEnd.Journey.Fields, step.Fields[node.Field()]))
	})
}

// decision returns the rule of a hop that chooses where the packet goes, or nil:
// the first that assigns by a field such as the destination, or else that assigns.
func (w writer) decision(r route, hop explain.Hop) (chosen *explain.Rule) {
	steady := r.steady()
	for _, rule := range hop.Rules {
		if rule.Assigns && w.mentions(rule, core.Test, steady) {
			return &rule
		} else if rule.Assigns && chosen == nil {
			chosen = &rule
		}
	}
	return chosen
}

func (w writer) circles(r route) {
	const maxRules = 6
	first := len(r.hops) - r.cycle
	lead, title := "In the loop", fmt.Sprintf("The way into the loop, which repeats hops %d to %d", first, len(r.hops)-1)
	if r.loop() == "" {
		lead, title = "At the end of its way", "How far a packet gets"
	}
	var rules []explain.Rule
	for _, hop := range r.hops[first:min(len(r.hops), first+maxRules)] {
		if rule := w.decision(r, hop); rule != nil {
			rules = append(rules, *rule)
		}
	}
	for _, rule := range rules {
		w.detail("%s, %s%s.", lead, w.applies(rule), w.where(rule.Place))
		w.relate(rule.Place, "this repeats for ever: "+w.applies(rule))
	}
	if r.cycle > maxRules {
		w.detail("The loop has %d hops in all.", r.cycle)
	}
	w.addTrace(r, title, w.verdict.DeadSide)
}
