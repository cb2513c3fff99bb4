package program

import (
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
	low, lowName, lowOK := b.bound(site, loop.Low, loop.LowSpan)
	high, highName, highOK := b.bound(site, loop.High, loop.HighSpan)
	if !lowOK || !highOK {
		return false
	}
	if low > high {
		if depth > b.emptyLoop.Depth {
			b.emptyLoop = EmptyLoop{depth, Interval{low, high}}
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
			Site: site, NameSpan: loop.VarSpan, Outer: outer, Bounds: [2]*Binding{lowName, highName},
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
	for _, value := range []syntax.Value{site.Loops[depth].Low, site.Loops[depth].High} {
		if !value.IsName() {
			continue
		}
		name := site.Names[value].Text
		if site.Kind == syntax.Import || site.Kind == syntax.Bind && site.Name == name {
			return false
		}
		for _, loop := range site.Loops {
			if loop.Var == name {
				return false
			}
		}
	}
	return true
}

func (b *builder) bound(site Site, value syntax.Value, span syntax.Span) (int64, *Binding, bool) {
	if !value.IsName() {
		return site.Numbers[^value], nil, true
	}
	use := syntax.NameUse{Text: site.Names[value].Text, AsValue: span}
	binding := b.current(use.Text)
	if !b.checkUse(site, use, binding) {
		return 0, binding, false
	}
	return binding.Value.Int(), binding, true
}
