package program

import (
	"slices"

	"nkpl/syntax"
	"nkpl/syntax/value"
)

// An EmptyLoop is the innermost loop of a statement that started, where none of its
// starts led to an iteration.
type EmptyLoop struct {
	// Depth indexes the statement's Loops.
	Depth int
	// Interval is the loop's range at its first start.
	Interval
}

// namedBounds are the names in a loop's range.
type namedBounds struct {
	names []*Binding
	// enum is set if both bounds are members, and it is clear of which enumeration.
	enum *enumeration
}

func (b *builder) runLoops(site Site) {
	before := len(b.Steps)
	b.emptyLoop = EmptyLoop{Depth: -1}
	switch {
	case !b.iterate(site, 0, nil, 1):
		b.addBlocked(site)
	case len(b.Steps) > before:
	case b.scopeUnknown || b.inDoubt: // Once the error is mended, the loop may have iterations.
		b.addBlocked(site)
	default:
		step := b.newStep(site, nil)
		step.Blocked = true
		b.resolveWithoutErrors(step)
		b.NeverRun, b.EmptyLoops = append(b.NeverRun, step), append(b.EmptyLoops, b.emptyLoop)
	}
}

// iterate runs the loop at the given depth of nesting, and reports whether it ran to
// its end. entries is how often the loops around it are expected to start it.
func (b *builder) iterate(site Site, depth int, outer *Binding, entries uint64) bool {
	if depth == len(site.Loops) {
		b.runStatement(site, outer)
		return !b.pastLimit
	}
	loop := site.Loops[depth]
	interval, names, ok := b.loopBounds(site, loop)
	if !ok {
		return false
	}
	low, high := interval.Low, interval.High
	if low > high {
		if depth > b.emptyLoop.Depth {
			b.emptyLoop = EmptyLoop{depth, interval}
		}
		return true
	}
	if !hasFixedBounds(site, depth) {
		entries = 1
	}
	count := uint64(high) - uint64(low) + 1 // 0 for all 2^64 values
	if count == 0 || count > uint64(stepLimit)/entries {
		b.fail(site, syntax.Span{Start: loop.LowSpan.Start, End: loop.HighSpan.End}, CodeLimit,
			"this loop would run more than the "+describeStepLimit())
		return false
	}
	innermost := depth == len(site.Loops)-1
	for i := range count {
		variable := &Binding{
			Name: loop.Var, Kind: Value, Value: value.Int(low + int64(i)),
			Site: site, NameSpan: loop.VarSpan, Outer: outer, bounds: names,
		}
		b.bind(variable)
		if innermost && !b.countStep(site) {
			return false
		}
		run := b.run
		if !b.iterate(site, depth+1, variable, entries*count) {
			return false
		}
		// An iteration whose inner loops are empty still costs time.
		if !innermost && b.run == run && !b.countStep(site) {
			return false
		}
	}
	return true
}

// hasFixedBounds reports whether the loop at a depth has the same range each time
// that it starts. If so, nested loops with too many iterations in all can be refused
// before they run.
func hasFixedBounds(site Site, depth int) bool {
	isFixed := true
	eachLeafInBounds(site.Stmt, site.Loops[depth].Bounds, func(v syntax.Value, _ syntax.Span) {
		if !v.IsName() {
			return
		}
		name := site.Names[v].Text
		if site.Kind == syntax.Import || site.Kind == syntax.Bind && site.Name == name ||
			slices.ContainsFunc(site.Loops, func(loop syntax.Loop) bool { return loop.Var == name }) {
			isFixed = false
		}
	})
	return isFixed
}

// loopBounds returns the range of a loop, and the bindings that it names.
func (b *builder) loopBounds(site Site, loop syntax.Loop) (interval Interval, names *namedBounds, ok bool) {
	if len(b.boundRefs) < len(site.Names) {
		b.boundRefs = make([]*Binding, len(site.Names))
	}
	e := evaluator{Stmt: site.Stmt, refs: b.boundRefs}
	var used []*Binding
	ok = true
	eachLeafInBounds(site.Stmt, loop.Bounds, func(v syntax.Value, span syntax.Span) {
		if v.IsName() {
			use := syntax.NameUse{Text: site.Names[v].Text, AsValue: span}
			e.refs[v] = b.current(use.Text)
			ok, used = b.checkUse(site, use, e.refs[v]) && ok, append(used, e.refs[v])
		}
	})
	if !ok {
		return interval, names, false
	}
	if len(used) > 0 {
		names = &namedBounds{names: used}
	}
	for _, end := range [...]syntax.Value{loop.Low, loop.High} {
		if end.IsCompound() {
			b.references += int(site.ValueNodes[end.Root()].Size)
		}
	}
	areMembers := loop.Low.IsName() && loop.High.IsName() && used[0].IsMember() && used[1].IsMember()
	if isAmbiguous := slices.ContainsFunc(used, (*Binding).IsAmbiguous); isAmbiguous || areMembers {
		candidates := b.enumerationsOfLoop(e, loop, used)
		if isAmbiguous && len(candidates) > 0 {
			e.enum = candidates[0]
		}
		if areMembers && len(candidates) == 1 {
			names.enum = candidates[0]
		}
	}
	interval, fault := e.interval(loop.Bounds, ofLoop)
	if fault != nil && !b.scopeUnknown {
		b.reportFault(site, len(b.Steps), fault)
	}
	return interval, names, fault == nil
}

// enumerationsOfLoop returns the enumerations in which a loop's bounds can be read, or none
// if they differ in the range that they give. Each has all members in the bounds. Those
// of the fields that the loop's variable meets are preferred.
func (b *builder) enumerationsOfLoop(e evaluator, loop syntax.Loop, used []*Binding) []*enumeration {
	if slices.ContainsFunc(used, func(ref *Binding) bool { return ref.members != nil && ref.members.inDoubt }) {
		return nil
	}
	candidates := commonEnumerations(used)
	var met []*enumeration
	for _, pairing := range Pairings(e.Stmt) {
		if enum := b.fields[e.Fields[pairing.Field]].enumeration(); e.Names[pairing.Name].Text == loop.Var && slices.Contains(candidates, enum) && !slices.Contains(met, enum) {
			met = append(met, enum)
		}
	}
	if len(met) > 0 {
		candidates = met
	}
	intervals := map[Interval]bool{}
	for _, e.enum = range candidates {
		interval, _ := e.interval(loop.Bounds, ofLoop)
		intervals[interval] = true
	}
	if len(intervals) != 1 {
		return nil
	}
	return candidates
}
