package describe

import (
	"fmt"
	"slices"
	"strings"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
)

// equivalent reports a failed ≢.
func (w writer) equivalent() {
	v := w.verdict
	switch v.Emptiness {
	case verdict.BothEmpty:
		w.Summary = message.Prose("The two sides are equivalent, and both are empty.")
	case verdict.NeitherEmpty:
		w.Summary = message.Prose("The two sides are equivalent, and neither is empty.")
	default:
		w.Summary = message.Prose("The two sides are equivalent.")
	}
	if v.Unreachable == nil {
		return
	}
	cause := message.Prose("no packet gets through")
	if end := v.Unreachable; w.endsElsewhere() {
		cause = cause.Append(": nothing in `%s` leads to `%s`", w.excerpt(*end.Disconnected), w.excerpt(*end.Blocker))
	} else if outcome := w.outcome(); outcome != nil {
		cause = cause.Append(": %s", outcome)
	}
	if explain.IsDrop(w.check, v.UnreachableSide.Other().Of(w.check)) {
		w.Summary = sentence(cause)
	} else {
		w.detail("On the %s, %s.", v.UnreachableSide, cause)
	}
	w.unreachable()
}

// endsElsewhere reports whether the network has no way to the blocker at all, and
// the packet that was followed is neither dropped nor in a forwarding loop.
func (w writer) endsElsewhere() bool {
	end := w.verdict.Unreachable
	return end.Contradiction == nil && end.Disconnected != nil && end.Path != nil && end.Path.Drop == nil && w.pathTrace(end.Path).loop() == ""
}

// whyMissing follows a packet that a side made by `forward` or `backward` lacks.
func (w writer) whyMissing() {
	if star := w.verdict.Unreachable.Disconnected; star != nil && w.verdict.Unreachable.Blocker == nil {
		w.detail("Nothing in `%s`%s leads to such a packet, from anywhere.", w.excerpt(*star), w.where(*star))
		if w.endsElsewhere() {
			// No packet can get there, so the path of any one packet would explain
			// nothing.
			w.relate(*star, message.Prose("nothing here leads to the packet"))
			return
		}
	}
	if outcome := w.outcome(); outcome != nil {
		w.detail("On the %s, %s.", w.verdict.UnreachableSide, outcome)
	}
	w.unreachable()
}

// outcome returns the clause that names the tests that contradict each other, or else
// says what becomes of the packet that was followed, or nil.
func (w writer) outcome() message.Text {
	if c := w.verdict.Unreachable.Contradiction; c != nil {
		return w.contradiction(c)
	}
	j := w.verdict.Unreachable.Path
	if j == nil {
		return nil
	}
	r := w.pathTrace(j)
	if j.Drop != nil {
		return w.drops(r, j.Drop)
	}
	last := r.hops[len(r.hops)-1].Packet
	path := r.loop()
	if path == "" {
		return message.Format("%s goes no further", r.tests(last, r.shown))
	}
	constant := r.constant()
	if len(constant) == 0 {
		return message.Format("there is a forwarding loop, %s", path)
	}
	return message.Format("a packet with %s circles in a forwarding loop, %s", r.tests(last, constant), path)
}

// unreachable adds the details, the places and the trace that say why packets do not
// arrive.
func (w writer) unreachable() {
	end := w.verdict.Unreachable
	if end.Contradiction != nil {
		w.contradictoryTests(end)
		return
	}
	if j := end.Path; j != nil {
		if r := w.pathTrace(j); j.Drop != nil {
			w.dropped(r, j.Drop)
		} else {
			w.forwardingLoop(r)
		}
	} else if end.Blocker != nil || end.Disconnected != nil {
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
	switch isNamed := end.Path != nil && end.Path.Drop != nil && end.Path.Drop.By == *end.Blocker; {
	case end.Arriving == nil && isNamed:
	case end.Arriving == nil:
		w.detail("%s past `%s`%s.", nothing, blocker, w.where(*end.Blocker))
	case isNamed:
		w.detail("Only this arrives there: %s.", w.set(*end.Arriving, shorten.LongSet))
	default:
		w.detail("%s past `%s`%s, where only this arrives: %s.", nothing, blocker, w.where(*end.Blocker), w.set(*end.Arriving, shorten.LongSet))
	}
	if end.Disconnected != nil && (w.verdict.Counterexample != nil || !w.endsElsewhere()) {
		w.detail("Nothing in `%s` leads there, from anywhere.", w.excerpt(*end.Disconnected))
	}
	w.relate(*end.Blocker, message.Format("%s past this", strings.ToLower(nothing)))
}

func (w writer) dropped(r trace, drop *explain.Drop) {
	w.relateBlamed(culprit(drop), message.Format("the packet is dropped here: %s", w.drops(r, drop)))
	sentence := message.Prose("The packet is dropped")
	owner := w.owner(culprit(drop))
	if owner != nil {
		sentence = sentence.Append(" in %s%s", owner, w.whereDropped(drop))
	}
	if rule := w.lastSetter(drop); rule != nil {
		w.detail("%s, after %s%s.", sentence, w.applies(*rule), w.where(rule.Place))
		w.relate(rule.Place, message.Format("this sends it there: %s", w.applies(*rule)))
	} else if owner != nil {
		w.detail("%s.", sentence)
	}
	w.nearestRules(drop)
	w.relateNearest(drop)
	w.addTrace(r, "How far a packet gets", w.verdict.UnreachableSide)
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
		return node.Op() == op && !node.IsNegated() &&
			slices.Contains(fields, slices.Index(w.verdict.Unreachable.Path.Fields, step.Fields[node.Field()]))
	})
}

// decision returns the rule of a hop that chooses where the packet goes, or nil.
// That is the first rule that assigns and also tests a field that never changes,
// such as the destination. If there is none, it is the first rule that assigns.
func (w writer) decision(r trace, hop explain.Hop) (chosen *explain.Rule) {
	constant := r.constant()
	for _, rule := range hop.Rules {
		if rule.Assigns && w.mentions(rule, core.Test, constant) {
			return &rule
		} else if rule.Assigns && chosen == nil {
			chosen = &rule
		}
	}
	return chosen
}

func (w writer) forwardingLoop(r trace) {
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
		w.relate(rule.Place, message.Format("this repeats for ever: %s", w.applies(rule)))
	}
	if r.cycle > maxRules {
		w.detail("The loop has %d hops in all.", r.cycle)
	}
	w.addTrace(r, title, w.verdict.UnreachableSide)
}
