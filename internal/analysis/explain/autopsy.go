package explain

import (
	"slices"

	"nkpl/internal/syntax"
)

// An autopsy notes where the packets of a leg are lost. A nil one notes nothing.
type autopsy struct {
	losses []loss
	// unions has each union that was entered, with the trail that led to it.
	unions map[unionEntry]bool
	// survived has the positions that some packet came out of.
	survived map[*position]bool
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

// isHarmless reports whether a loss at p is inside something that another copy
// of the packet got through.
func (a *autopsy) isHarmless(p *position) bool {
	var unknown []*position
	harmless, known := false, false
	for ; p != nil && !known; p = p.parent {
		if harmless, known = a.survived[p]; !known {
			unknown = append(unknown, p)
		}
	}
	for _, p := range unknown {
		a.survived[p] = harmless
	}
	return harmless
}

// A death is where a leg without arrivals ends.
type death struct {
	move
	fields []int
}

// examine finds the cause of a leg without arrivals: what stopped the copy of
// the packet that got furthest.
func (w *walker) examine(from stop) death {
	a := &autopsy{unions: map[unionEntry]bool{}, survived: map[*position]bool{}}
	w.walk(from, a)
	furthest := a.losses[len(a.losses)-1]
	for _, l := range slices.Backward(a.losses) {
		if !a.isHarmless(l.at) && (a.isHarmless(furthest.at) || l.trail.len() >= furthest.trail.len()) {
			furthest = l
		}
	}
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
		if l.trail == d.trail && !a.isHarmless(l.at) {
			d.fields = slices.Concat(d.fields, l.refusing, w.fieldsRead(l.at))
			slices.Sort(d.fields)
			d.fields = slices.Compact(d.fields)
		}
	}
	// The tests that chose the enclosing branches count too.
	for t := d.trail; t != nil; t = t.before {
		if t.atom.inBranch && t.atom.op() != syntax.Assign && w.isWithin(d.at, t.atom.rule) {
			d.fields = append(d.fields, w.fieldsRead(t.atom)...)
		}
	}
	slices.Sort(d.fields)
	d.fields = slices.Compact(d.fields)
	return d
}

// drop describes a death. trails are those of the legs since the last hop.
func (w *walker) drop(d death, trails []*trail) *Drop {
	return &Drop{Hop: w.hop(d.packet, append(slices.Clip(trails), d.trail)), By: d.at.place(), Fields: d.fields}
}
