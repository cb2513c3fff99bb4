package explain

import (
	"slices"

	"nkpl/analysis/internal/core"
)

// An autopsy notes where the packets of a leg are lost. A nil one notes nothing.
type autopsy struct {
	losses []loss
	// unions has each union that was entered, with the trail that led to it.
	unions map[unionEntry]bool
	// survived has the positions that some packet came out of.
	survived map[*position]bool
	// focus is the expression whose losses count.
	focus *position
}

type loss struct {
	move
	// refusing has, for a union, the fields that closed some of its branches.
	refusing []int
}

type unionEntry struct {
	union *position
	trail *trail
}

func (a *autopsy) lose(m move, refusing []int) {
	if a != nil {
		a.losses = append(a.losses, loss{m, refusing})
	}
}

func (a *autopsy) enterUnion(m move, refusing []int) {
	if a != nil {
		a.unions[unionEntry{m.at, m.trail}] = true
		a.lose(m, refusing)
	}
}

func (a *autopsy) leave(p *position) {
	if a != nil {
		a.survived[p] = true
	}
}

// isHarmless reports whether a loss at p is outside the focus, or inside
// something there that another copy of the packet got through.
func (a *autopsy) isHarmless(p *position) bool {
	var unknown []*position
	harmless := true
	for ; p != nil; p = p.parent {
		if survived, isKnown := a.survived[p]; isKnown || p == a.focus {
			harmless = survived
			break
		}
		unknown = append(unknown, p)
	}
	for _, p := range unknown {
		a.survived[p] = harmless
	}
	return harmless
}

// A death is where the packets of a leg end.
type death struct {
	move
	fields []int
}

// examine finds what stopped the copy of a leg's packet that got furthest in
// focus. It fails if none was lost there, or one got through or on to a stop.
func (w *walker) examine(from stop, focus *position) (death, bool) {
	a := &autopsy{unions: map[unionEntry]bool{}, survived: map[*position]bool{}}
	for _, arrival := range w.walk(from, a) {
		if w.isWithin(arrival.at, focus) {
			return death{}, false
		}
	}
	a.focus = focus
	a.losses = slices.DeleteFunc(a.losses, func(l loss) bool { return a.isHarmless(l.at) })
	if len(a.losses) == 0 {
		return death{}, false
	}
	furthest := slices.MaxFunc(a.losses, func(x, y loss) int { return x.trail.len() - y.trail.len() })
	// A test that fails first thing in a branch is no more to blame than the
	// other branches, so of the losses with one trail the outermost union is it.
	d := death{move: furthest.move}
	w.spend(d.at.depth / cheapSteps)
	for p := d.at; p != nil; p = p.parent {
		if a.unions[unionEntry{p, d.trail}] {
			d.at = p
		}
	}
	for _, l := range a.losses {
		if l.trail == d.trail {
			d.fields = slices.Concat(d.fields, l.refusing, w.fieldsRead(l.at))
			slices.Sort(d.fields)
			d.fields = slices.Compact(d.fields)
		}
	}
	// The tests that chose the enclosing branches count too.
	for t := d.trail; t != nil; t = t.before {
		if t.refusing != nil && w.isWithin(d.at, t.atom) {
			d.fields = append(d.fields, t.refusing...)
		}
		if t.atom.inBranch && t.atom.op() != core.Assign && w.isWithin(d.at, t.atom.rule) {
			d.fields = append(d.fields, w.fieldsRead(t.atom)...)
		}
	}
	slices.Sort(d.fields)
	d.fields = slices.Compact(d.fields)
	return d, true
}

// drop describes a death. trails are those of the legs since the last hop.
func (w *walker) drop(d death, trails []*trail) *Drop {
	return &Drop{Hop: w.hop(d.packet, append(slices.Clip(trails), d.trail)), By: d.at.place(), Fields: d.fields}
}
