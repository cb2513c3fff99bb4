package program

import (
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A suspicion is a reason to think that a valid prefix or mask is not what was meant.
type suspicion uint8

const (
	innocent suspicion = iota
	hostBits
	wildcardMask
)

func (e evaluator) suspicion(t term) suspicion {
	if t.Op != syntax.ValueSlash {
		return innocent
	}
	a, b, fault := e.operands(t)
	if fault != nil || !isAddress(a.Kind()) {
		return innocent
	}
	switch item, fault := e.slash(t, a, b); {
	case fault != nil || item.First == a:
		return innocent
	case b.Kind() == value.Integer:
		return hostBits
	// The mask has only low bits, and ignores every bit that is set in the address.
	case a.Kind() == value.IPv4 && item.First.Bits() == value.Bits{} && b.Bits() == value.Ones(b.Bits().Len()):
		return wildcardMask
	}
	return innocent
}

// warnOfSuspects warns of the prefixes and masks in a step that look like mistakes.
func (b *builder) warnOfSuspects(step *Step) {
	summary := b.summaryOf(step.Stmt)
	e := evaluator{Stmt: step.Stmt, refs: step.Refs}
	if !b.warned[step.Stmt] && len(summary.suspects) > 0 {
		b.warned[step.Stmt] = true
		for _, t := range summary.suspects {
			b.warnOfSuspect(step, e, t)
		}
	}
	if summary.computations == 0 {
		return
	}
	for _, use := range summary.uses {
		e.enum = step.enumerationAt(use.field)
		for _, t := range use.named {
			b.warnOfSuspect(step, e, t)
		}
	}
}

func (b *builder) warnOfSuspect(step *Step, e evaluator, t term) {
	suspicion, code := e.suspicion(t), CodeHostBits
	if suspicion == wildcardMask {
		code = CodeWildcardMask
	}
	if suspicion == innocent || !b.mayReport(step.Site, t.Span, code) {
		return
	}
	address, mask, _ := e.operands(t)
	meant, _ := e.slash(t, address, mask)
	warning := newFault(t.Span, code, "`%v/%v` has bits set after its first %[2]v, and means `%v`", address, mask, meant)
	if suspicion == wildcardMask {
		meant = value.Prefix(address, address.Kind().Width()-mask.Bits().Len())
		warning = newFault(t.Span, code, "`%v` looks like a wildcard mask, but a mask's 1 bits are those that must agree; did you mean `%v`?", mask, meant)
	}
	if !t.hasNames(step.Stmt) {
		warning.offer(t.Span, meant.String())
	}
	b.reportFault(step.Site, step.Order, warning.asWarning())
}
