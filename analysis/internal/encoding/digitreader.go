package encoding

import (
	"cmp"
	"math/bits"
	"slices"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A digitReader remembers the maps that a [Decoder] has made from the nodes of digits.
type digitReader struct {
	kept     map[keptKey]keptMap
	related  map[pairKey]valueset.Node
	equal    map[[2]place]valueset.Node
	places   map[variantKey][]place
	variants map[variantKey]valueset.Node
}

type (
	keptKey struct {
		node    *engine.Diagram
		variant int
	}
	keptMap struct {
		valueset.Node
		mayChange bool
	}
	pairKey struct {
		node    *engine.Diagram
		digit   engine.Field
		in, out int
	}
	variantKey struct {
		field   engine.Field
		variant int
	}
)

func newDigitReader() digitReader {
	return digitReader{map[keptKey]keptMap{}, map[pairKey]valueset.Node{}, map[[2]place]valueset.Node{}, map[variantKey][]place{}, map[variantKey]valueset.Node{}}
}

// A place says which bits of a value a digit holds, once offset is added to it. A digit
// that a variant does not need has the zero place, and is 0 in every code.
type place struct {
	shift, width     int
	offset, greatest int64
}

// variant returns the values of a variant, and the place of each of the field's digits.
func (d *Decoder) variant(field engine.Field, variant int) (valueset.Node, []place) {
	key, f := variantKey{field, variant}, d.Fields[field]
	if d.places[key] == nil {
		places := make([]place, f.digits)
		for i, n := range f.numbers(variant) {
			for at := range n.digits {
				p := place{digitBits * (n.digits - 1 - at), bits.Len64(uint64(n.greatest(at))), 0, n.greatest(at)}
				if f.Type.Class == value.InterfaceType {
					p.shift, p.offset = 8*(value.MaxNameLength-1-i), value.LeastNameByte
				}
				places[n.field(at)-f.first] = p
			}
		}
		if d.places[key], d.variants[key] = places, d.Space(field).OfKind(f.kind(variant)); f.Type.Class == value.InterfaceType {
			d.variants[key] = d.Space(field).OfLength(variant)
		}
	}
	return d.variants[key], d.places[key]
}

// readMaps returns the maps for the node at which a diagram enters a field.
func (d *Decoder) readMaps(n *engine.Diagram, field engine.Field) Maps {
	f, s := d.Fields[field], d.Values
	variants, start, mayChange := 1, f.first, false
	enter := func(int, int) *engine.Diagram { return n }
	if selector, ok := f.selector(); ok {
		variants, start, mayChange = int(selector.greatest(0))+1, start+1, n.Field == f.first && assigns(n)
		enter = func(in, out int) *engine.Diagram { return follow(n, f.first, int64(in), int64(out)) }
	}
	m := Maps{field: field}
	for variant := range variants {
		values, places := d.variant(field, variant)
		kept := d.keep(f, enter(variant, variant), variant, places)
		m.Keep, mayChange = s.If(values, kept.Node, m.Keep), mayChange || kept.mayChange
	}
	if !mayChange {
		return m
	}
	for in := range variants {
		for out := range variants {
			inputs, _ := d.variant(field, in)
			outputs, _ := d.variant(field, out)
			if related := d.relate(field, pairKey{enter(in, out), start, in, out}); related != valueset.No {
				m.Change = s.If(s.And(inputs, s.AsOutputs(outputs)), related, m.Change)
			}
		}
	}
	m.Change = s.Minus(m.Change, d.Space(field).Same())
	return m
}

// keep returns the map for the outputs that have the digits of their inputs.
func (d *Decoder) keep(f Field, n *engine.Diagram, variant int, places []place) keptMap {
	switch {
	case n == engine.DropDiagram:
		return keptMap{Node: valueset.No}
	case n == engine.SkipDiagram:
		return keptMap{Node: valueset.Yes}
	case n.Field >= f.end():
		return keptMap{Node: valueset.Leaf(d.number(d.decode(n)))}
	}
	kept, ok := d.kept[keptKey{n, variant}]
	if ok {
		return kept
	}
	kept.mayChange = assigns(n)
	kept.Node = d.diagonal(n, places[n.Field-f.first], func(next *engine.Diagram) valueset.Node {
		below := d.keep(f, next, variant, places)
		kept.mayChange = kept.mayChange || below.mayChange
		return below.Node
	})
	d.kept[keptKey{n, variant}] = kept
	return kept
}

// diagonal returns the map that reads a digit, and goes on as n does if it keeps the digit.
func (d *Decoder) diagonal(n *engine.Diagram, p place, then func(*engine.Diagram) valueset.Node) valueset.Node {
	entries := make([]valueset.Entry, 0, 1<<digitBits)
	for _, c := range withAssigned(n) {
		if 0 <= c.Value && c.Value <= p.greatest {
			entries = append(entries, valueset.Entry{Key: c.Value + p.offset, Node: then(keptBy(c))})
		}
	}
	return d.Values.Table(valueset.Input, p.shift, p.width, entries, then(n.Rest))
}

// relate returns the map of pairs for the digits from one on, between two variants.
func (d *Decoder) relate(field engine.Field, key pairKey) valueset.Node {
	f, s, n := d.Fields[field], d.Values, key.node
	if n == engine.DropDiagram || key.digit == f.end() {
		return valueset.Leaf(d.number(d.decode(n)))
	}
	if related, ok := d.related[key]; ok {
		return related
	}
	if n.Field != key.digit {
		n = &engine.Diagram{Rest: n}
	}
	in, out := d.places[variantKey{field, key.in}][key.digit-f.first], d.places[variantKey{field, key.out}][key.digit-f.first]
	then := func(next *engine.Diagram) valueset.Node {
		return d.relate(field, pairKey{next, key.digit + 1, key.in, key.out})
	}
	rows := map[*engine.Output]valueset.Node{}
	row := func(outputs []engine.Output) valueset.Node {
		if len(outputs) == 0 {
			return valueset.No
		}
		if _, ok := rows[&outputs[0]]; !ok {
			var entries []valueset.Entry
			for _, output := range outputs {
				if 0 <= output.Value && output.Value <= out.greatest {
					entries = append(entries, valueset.Entry{Key: output.Value + out.offset, Node: then(output.Next)})
				}
			}
			rows[&outputs[0]] = s.Table(valueset.Output, out.shift, out.width, entries, valueset.No)
		}
		return rows[&outputs[0]]
	}
	var entries []valueset.Entry
	for _, c := range n.Cases {
		if 0 <= c.Value && c.Value <= in.greatest {
			entries = append(entries, valueset.Entry{Key: c.Value + in.offset, Node: row(c.Outputs)})
		}
	}
	related := s.If(d.equalDigits(in, out), d.diagonal(n, in, then), s.Table(valueset.Input, in.shift, in.width, entries, row(n.Assigns)))
	d.related[key] = related
	return related
}

// equalDigits returns the pairs in which the digits at two places are equal.
func (d *Decoder) equalDigits(in, out place) valueset.Node {
	equal, ok := d.equal[[2]place{in, out}]
	if !ok {
		entries := make([]valueset.Entry, min(in.greatest, out.greatest)+1)
		for i := range entries {
			same := []valueset.Entry{{Key: int64(i) + out.offset, Node: valueset.Yes}}
			entries[i] = valueset.Entry{Key: int64(i) + in.offset, Node: d.Values.Table(valueset.Output, out.shift, out.width, same, valueset.No)}
		}
		equal = d.Values.Table(valueset.Input, in.shift, in.width, entries, valueset.No)
		d.equal[[2]place{in, out}] = equal
	}
	return equal
}

// assigns reports whether a node may change its digit.
func assigns(n *engine.Diagram) bool {
	return len(n.Assigns) > 0 || slices.ContainsFunc(n.Cases, func(c engine.Case) bool {
		return len(c.Outputs) > 1 || len(c.Outputs) == 1 && c.Outputs[0].Value != c.Value
	})
}

// withAssigned returns the cases of a node, and one for each other value that it assigns.
func withAssigned(n *engine.Diagram) []engine.Case {
	if len(n.Assigns) == 0 {
		return n.Cases
	}
	cases := slices.Clone(n.Cases)
	for _, output := range n.Assigns {
		cases = append(cases, engine.Case{Value: output.Value, Outputs: n.Assigns})
	}
	slices.SortStableFunc(cases, func(a, b engine.Case) int { return cmp.Compare(a.Value, b.Value) })
	return slices.CompactFunc(cases, func(a, b engine.Case) bool { return a.Value == b.Value })
}

// keptBy returns where a case goes on if it keeps its value.
func keptBy(c engine.Case) *engine.Diagram {
	if c.Own != nil {
		return c.Own
	}
	return outputAt(c.Outputs, c.Value)
}

func outputAt(outputs []engine.Output, digit int64) *engine.Diagram {
	i, ok := slices.BinarySearchFunc(outputs, digit, func(o engine.Output, v int64) int { return cmp.Compare(o.Value, v) })
	if !ok {
		return engine.DropDiagram
	}
	return outputs[i].Next
}

// follow returns where a diagram goes on for an input and an output of a field of the engine.
func follow(n *engine.Diagram, field engine.Field, in, out int64) *engine.Diagram {
	if n.Field != field {
		n = &engine.Diagram{Rest: n}
	}
	i, isCase := slices.BinarySearchFunc(n.Cases, in, func(c engine.Case, v int64) int { return cmp.Compare(c.Value, v) })
	switch next := outputAt(n.Assigns, out); {
	case isCase && in == out:
		return keptBy(n.Cases[i])
	case isCase:
		return outputAt(n.Cases[i].Outputs, out)
	case next != engine.DropDiagram || in != out:
		return next
	}
	return n.Rest
}
