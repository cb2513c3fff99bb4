package report

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/internal/analysis/explain"
	"nkpl/internal/analysis/verdict"
	"nkpl/internal/syntax"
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
	if fate := w.fate(); fate != "" {
		cause += ": " + fate
	}
	if explain.IsDrop(w.check, v.DeadSide.Other().Of(w.check)) {
		w.Summary = sentence(cause)
	} else {
		w.detail("On the %s, %s.", v.DeadSide, cause)
	}
	w.deadEnd()
}

// whyMissing follows a packet that a side made by `forward` or `backward` lacks.
func (w writer) whyMissing() {
	if star := w.verdict.DeadEnd.Astray; star != nil && w.verdict.DeadEnd.Blocker == nil {
		// With no way there, one packet's journey says no more than another's.
		w.detail("Nothing in `%s`%s leads to such a packet, from anywhere.", w.excerpt(*star), w.where(*star))
		w.relate(*star, "nothing here leads to the packet")
		return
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
	path := r.path(r.hops[len(r.hops)-1-j.Cycle:])
	if path == "" {
		return fmt.Sprintf("%s goes no further", r.tests(last, r.shown))
	}
	steady := slices.DeleteFunc(slices.Clone(r.shown), func(field int) bool {
		return slices.ContainsFunc(r.hops, func(hop explain.Hop) bool { return hop.Packet[field] != last[field] })
	})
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
		w.detail("Only this arrives there: %s.", w.set(*end.Arriving, longSet))
	default:
		w.detail("%s past `%s`%s, where only this arrives: %s.", nothing, blocker, w.where(*end.Blocker), w.set(*end.Arriving, longSet))
	}
	if end.Astray != nil {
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
	fields := w.verdict.DeadEnd.Journey.Fields
	for _, rule := range slices.Backward(drop.Rules) {
		for _, atom := range rule.Atoms {
			step := w.places.Step(atom)
			if node := step.Nodes[atom.Node]; node.Op() == syntax.Assign &&
				slices.Contains(drop.Fields, slices.Index(fields, step.Fields[node.Field()])) {
				return &rule
			}
		}
	}
	return nil
}

func (w writer) circles(r route) {
	const maxRules = 6
	first := len(r.hops) - r.cycle
	lead, title := "In the loop", fmt.Sprintf("The way into the loop, which repeats hops %d to %d", first, len(r.hops)-1)
	if r.path(r.hops[first-1:]) == "" {
		lead, title = "There", "How far a packet gets"
	} else if r.cycle == 1 {
		title = "The way into the loop, which repeats the last hop"
	}
	var rules []explain.Rule
	for _, hop := range r.hops[first:] {
		// The first assignment of a hop is the decision; the later ones carry it out.
		if i := slices.IndexFunc(hop.Rules, func(rule explain.Rule) bool { return rule.Assigns }); i >= 0 {
			rules = append(rules, hop.Rules[i])
		}
	}
	for _, rule := range rules[:min(len(rules), maxRules)] {
		w.detail("%s, %s%s.", lead, w.applies(rule), w.where(rule.Place))
		w.relate(rule.Place, "this repeats for ever: "+w.applies(rule))
	}
	if len(rules) > maxRules {
		w.detail("The loop has %d more hops.", len(rules)-maxRules)
	}
	w.addTrace(r, title, w.verdict.DeadSide)
}
