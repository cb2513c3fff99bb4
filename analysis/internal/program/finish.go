package program

import (
	"cmp"
	"slices"

	"nkpl/syntax"
)

// finish does what must wait until every statement has run: it infers types, checks
// values against them, blocks what depends on an error found so, and makes the keys.
func (b *builder) finish() {
	reported := len(b.Problems)
	if history := b.bindings[rewriteWord]; len(history) > 0 {
		b.rewrite = history[0]
	}
	b.eachStep(b.inferTypes)
	for _, undefined := range b.undefinedValues {
		b.adviseByType(undefined)
	}
	b.eachStep(b.checkValues)
	b.doubtInferredTypes()
	b.eachStep(b.finishStep)
	if len(b.Problems) > reported {
		slices.SortStableFunc(b.Problems, func(p, q Problem) int { return cmp.Compare(p.Order, q.Order) })
	}
}

// eachStep visits the steps in order, until the build is cancelled.
func (b *builder) eachStep(visit func(*Step)) {
	for i, step := range b.Steps {
		if i%256 == 255 && b.ctx.Err() != nil {
			return
		}
		visit(step)
	}
}

// hasOnlyIntegers reports whether each value in a step is a lone number, or names one.
func (s *Step) hasOnlyIntegers() bool { return !s.HasSets() && !s.namesMembers && !s.namesAddresses }

// typedFieldsOf returns a step's fields by index, with nil for those that are known to
// be untyped. It returns nil if all are. The result is valid until the next call.
func (b *builder) typedFieldsOf(step *Step) []*field {
	if b.typedFields == 0 && !b.hasDoubts {
		return nil
	}
	b.typed = b.typed[:0]
	isTyped := false
	for _, name := range step.Fields {
		f := b.fields[name]
		if f != nil && !f.isTyped() && !f.inDoubt {
			f = nil
		}
		b.typed, isTyped = append(b.typed, f), isTyped || f != nil
	}
	if !isTyped {
		return nil
	}
	return b.typed
}

// checkValues blocks a step if one of its values has a fault or does not suit its field.
func (b *builder) checkValues(step *Step) {
	if step.isUncertain || len(step.Fields) == 0 || len(step.Nodes) == 0 || step.hasOnlyIntegers() && b.typedFieldsOf(step) == nil {
		return
	}
	b.warnOfSuspects(step)
	valid := true
	for _, use := range b.summaryOf(step.Stmt).uses {
		f := b.fields[step.Fields[use.field]]
		if f == nil { // It is past the limit.
			return
		}
		misfit := evaluator{step.Stmt, step.Refs, f.enum}.traitsOfUse(use).misfit(f.Type, use.isRewrite)
		valid = valid && misfit == fits
		f.metWrongKind = f.metWrongKind || misfit == wrongKind
	}
	if valid {
		return
	}
	step.Blocked, b.hasDoubts = true, true
	if b.mayDiagnose(step) {
		for _, node := range step.Nodes {
			if node.Op().HasValues() {
				b.diagnoseNode(step, node, step.evaluatorAt(node), b.fields[step.Fields[node.Field()]])
			}
		}
	}
}

// checkRewrite blocks a step that has `rewrite(…)` where the program has bound that name.
func (b *builder) checkRewrite(step *Step) {
	if b.rewrite == nil || int(b.rewrite.from) > step.Order || step.isUncertain || len(step.Nodes) == 0 {
		return
	}
	span := b.summaryOf(step.Stmt).rewrite
	if isEmpty(span) {
		return
	}
	step.Blocked, b.hasDoubts = true, true
	if binding := b.Lookup(rewriteWord, step.Order); !binding.Site.Broken {
		b.reportFault(step.Site, step.Order, newFault(syntax.NextToken(step.Text(span), 0).Shift(span.Start), CodeBadRewrite,
			"the program has bound `rewrite` again, so it takes no field here; give that definition another name").withNote(binding.note()))
	}
}

const rewriteWord = "rewrite"

// finishStep blocks a step that depends on an error found after the run, or else makes its key.
func (b *builder) finishStep(step *Step) {
	b.checkRewrite(step)
	typed := b.typedFieldsOf(step)
	if b.hasDoubts && !step.Blocked {
		step.Blocked = slices.ContainsFunc(typed, func(f *field) bool { return f != nil && f.inDoubt }) ||
			!step.namesOnlyValues && slices.ContainsFunc(step.Refs, func(ref *Binding) bool { return ref != nil && ref.Kind == Invalid })
	}
	if !step.Blocked && len(step.Nodes) > 0 {
		step.Key = b.hasher.key(step, typed)
	} else if step.Binds != nil {
		step.Binds.Kind = Invalid
	}
}
