package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
)

// hop returns a packet with the rules that made it. It groups the atoms that the
// packet passed by the branch, row or definition that they are in.
func (w *walker) hop(p packet, atomLists []*atomList) Hop {
	hop := Hop{Packet: p.unpack()}
	var open *position // the last rule, if more atoms may still join it
	isGuard := false   // whether that rule has only tests so far
	for _, last := range atomLists {
		var passed []*atomList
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
				open = nil // A test outside all branches chooses no rule.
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
				rule.Place = t.atom.place() // Blaming the whole side would say nothing.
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
