package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
)

// hop returns a packet with the rules on the trails of the legs that made it.
func (w *walker) hop(p packet, trails []*trail) Hop {
	hop := Hop{Packet: p.unpack()}
	var open *position // the last rule, while atoms may still join it
	isGuard := false   // that rule has only plain tests
	for _, last := range trails {
		var passed []*trail
		for t := last; t != nil; t = t.before {
			passed = append(passed, t)
		}
		w.spend(1 + len(passed)/8)
		for _, t := range slices.Backward(passed) {
			if t.atom.op() == core.Table {
				continue // The row that it chose is the rule.
			}
			assigns := t.atom.op() == core.Assign
			if !assigns && !t.atom.inBranch {
				open = nil // a test that every packet must pass chooses nothing
				continue
			}
			// Tests on the way into a nested branch are part of its rule.
			if open != t.atom.rule && (open == nil || !isGuard || !w.isWithin(t.atom, open)) {
				hop.Rules, isGuard = append(hop.Rules, Rule{}), true
			}
			open, isGuard = t.atom.rule, isGuard && t.atom.op() == core.Test
			rule := &hop.Rules[len(hop.Rules)-1]
			rule.Place, rule.Atoms, rule.Assigns = open.place(), append(rule.Atoms, t.atom.place()), rule.Assigns || assigns
			if assigns || rule.Result == nil {
				rule.Result = t.result.unpack()
			}
			if open.parent == nil {
				rule.Place = t.atom.place() // the whole side would point at nothing
			}
		}
		open = nil
	}
	// Beside rules that do something, a branch such as `@sw=1` is not worth naming.
	if slices.ContainsFunc(hop.Rules, func(r Rule) bool { return r.Assigns }) {
		hop.Rules = slices.DeleteFunc(hop.Rules, func(r Rule) bool { return !r.Assigns && len(r.Atoms) == 1 })
	}
	return hop
}

// assigning returns the rules that assign.
func assigning(rules []Rule) []Rule {
	return slices.DeleteFunc(slices.Clone(rules), func(r Rule) bool { return !r.Assigns })
}
