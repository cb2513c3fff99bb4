package describe

import (
	"fmt"
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/explain"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/syntax"
)

// counterexample reports a failed ≡ or ⊑ that has a counter-example.
func (w writer) counterexample() {
	c := w.verdict.Counterexample
	r := w.exampleTrace(c)
	if c.Inputs != nil {
		w.Inputs = w.set(*c.Inputs, shorten.LongSet)
	}
	input, fields := "every packet", decisive(r, c.Inputs)
	if len(fields) > 0 {
		input = r.tests(c.Input, fields)
	}
	title := fmt.Sprintf("Only the %s side has this trace", c.Side)
	switch {
	case explain.IsDrop(w.check, c.Side.Other().Of(w.check)):
		w.Summary = message.Format("A packet gets through: %s", input)
		if len(fields) == 0 {
			w.Summary = message.Prose("Every packet gets through")
		} else if path := r.path(r.hops); path != "" && len(c.Trace) > 1 {
			w.Summary = w.Summary.Append(", along %s", path)
		}
		w.Summary = w.Summary.Append(".")
		title = fmt.Sprintf("The %s side has this trace", c.Side)
		if other := c.Side.Other(); w.check.Nodes[w.check.Ungroup(other.Of(w.check))].Op() != core.Drop {
			w.detail("The %s side, `%s`, is `⊥`.", other, w.excerpt(explain.Place{Node: other.Of(w.check)}))
		}
	case w.verdict.Missing != nil:
		w.compareSets()
		title = fmt.Sprintf("A packet that only the %s side passes", c.Side)
	default:
		w.Summary = message.Format("The two sides differ for %s", input)
		if w.check.Relation == syntax.Included {
			w.Summary = message.Format("The left side has a trace that the right side lacks, for %s", input)
		}
		if at := divergencePoint(r, c.Divergence); at != "" {
			w.Summary = w.Summary.Append("; they part at %s", at)
		}
		w.Summary = w.Summary.Append(".")
	}
	w.addTrace(r, title, c.Side)
	w.Traces[0].ComparesSets = w.verdict.Missing != nil
	if o := w.verdict.Origin; o != nil {
		way := w.exampleTrace(&verdict.Counterexample{Fields: c.Fields, Witness: o.Witness, Irrelevant: o.Irrelevant, Blame: explain.Blame{Rules: o.Rules}})
		w.addTrace(way, fmt.Sprintf("How the %s side comes to have such a packet", w.verdict.OriginSide), w.verdict.OriginSide)
	}
	if w.verdict.Unreachable != nil {
		w.whyMissing()
		return
	}
	w.divergence(r, c)
	if converse := w.verdict.Converse; converse != nil {
		way := w.exampleTrace(converse)
		w.addTrace(way, fmt.Sprintf("Only the %s side has this trace", converse.Side), converse.Side)
		w.relateDivergence(way, converse)
	}
	if c.Rules == nil && w.verdict.Limit == nil {
		w.detail("No rules are named: %s.", tooFar)
	}
}

// tooFar is the reason for anything that [explain.MaxSteps] cut short.
const tooFar = "the packet's way is too long to follow, or branches too often"

// decisive returns the fields of the input that make the check fail.
func decisive(r trace, inputs *encoding.Diagram) []int {
	if inputs == nil {
		return r.shown
	}
	tested, _ := inputs.Tested()
	return slices.DeleteFunc(slices.Clone(r.shown), func(field int) bool { return !tested[r.fields[field]] })
}

// divergencePoint says where the packet was when the two sides last agreed. It is ""
// if the packet had not moved by then.
func divergencePoint(r trace, p *explain.Divergence) string {
	if p == nil {
		return ""
	}
	field := r.location(r.hops)
	if field < 0 || r.location(r.hops[:p.Hop+1]) < 0 {
		return ""
	}
	return r.tests(r.hops[p.Hop].Packet, []int{field})
}

// divergence says what each side does at the first packet on which they differ.
func (w writer) divergence(r trace, c *verdict.Counterexample) {
	p := c.Divergence
	if p == nil {
		return
	}
	if p.Ours != nil {
		w.detail("On the %s, %s%s.", c.Side, w.applies(*p.Ours), w.where(p.Ours.Place))
	}
	other := c.Side.Other()
	switch {
	case p.Theirs != nil && p.Drop != nil:
		w.detail("On the %s, %s%s, and then %s%s.", other, w.applies(*p.Theirs), w.where(p.Theirs.Place), w.drops(r, p.Drop), w.whereDropped(p.Drop))
	case p.Drop != nil:
		w.detail("On the %s, %s%s.", other, w.drops(r, p.Drop), w.whereDropped(p.Drop))
	case p.Theirs != nil && p.Ends == (p.Hop == len(c.Trace)-1):
		w.detail("On the %s, %s%s.", other, w.applies(*p.Theirs), w.where(p.Theirs.Place))
	default:
		w.detail("The %s side %s.", other, instead(r, c))
	}
	if p.Drop != nil {
		w.nearestRules(p.Drop)
	}
	w.relateDivergence(r, c)
}

// instead says what the other side makes in place of a packet of the trace.
func instead(r trace, c *verdict.Counterexample) string {
	p := c.Divergence
	differing := slices.DeleteFunc(slices.Clone(r.order), func(i int) bool { return p.Instead.Packet[i] == c.Trace[p.Hop][i] })
	switch isLast := p.Hop == len(c.Trace)-1; {
	case p.Ends && !isLast:
		return fmt.Sprintf("ends where this trace has the δ of hop %d", p.Hop+1)
	case isLast && !p.Ends:
		return "has another δ where this trace ends"
	case isLast:
		return "ends with " + r.tests(p.Instead.Packet, differing) + " instead"
	}
	return fmt.Sprintf("has %s at hop %d instead", r.tests(p.Instead.Packet, differing), p.Hop+1)
}

func (w writer) relateDivergence(r trace, c *verdict.Counterexample) {
	p := c.Divergence
	if p == nil {
		return
	}
	other := c.Side.Other()
	if p.Theirs != nil {
		w.relate(p.Theirs.Place, message.Format("the %s side parts here: %s", other, w.applies(*p.Theirs)))
	}
	if p.Drop != nil {
		w.relateBlamed(culprit(p.Drop), message.Format("the %s side drops the packet here: %s", other, w.drops(r, p.Drop)))
	}
	if p.Ours != nil {
		w.relate(p.Ours.Place, message.Format("the %s side goes on here: %s", c.Side, w.applies(*p.Ours)))
	}
	if p.Drop != nil {
		w.relateNearest(p.Drop)
	} else if p.Theirs == nil {
		w.relate(explain.Place{Node: other.Of(w.check)}, message.Format("the %s side %s", other, instead(r, c)))
	}
}

// compareSets lists what is missing and what is extra.
func (w writer) compareSets() {
	missing, extra := w.verdict.Missing, w.verdict.Extra
	switch {
	case extra.IsEmpty():
		w.Summary = message.Format("The left side is missing %s.", w.set(*missing, shorten.ShortSet))
	case missing.IsEmpty():
		w.Summary = message.Format("The left side has extra packets: %s.", w.set(*extra, shorten.ShortSet))
	default:
		w.Summary = message.Format("The left side is missing %s, and has extra packets: %s.", w.set(*missing, shorten.ShortSet), w.set(*extra, shorten.ShortSet))
	}
	spellOut := func(title string, set encoding.Diagram) {
		if _, cut := SetText(set, w.name, shorten.ShortSet); cut {
			w.detail("%s: %s.", title, w.set(set, shorten.LongSet))
		}
	}
	spellOut("Missing", *missing)
	spellOut("Extra", *extra)
	w.InputsAreDescribed = true
}
