package encoding

import (
	"encoding/binary"

	"nkpl/analysis/internal/valueset"
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Decoder turns diagrams of digits into diagrams of whole fields. In those, the Field
// of a node is an index of the layout. The node of a plain field is as the engine has it.
// The node of any other field is empty, and [Decoder.Maps] says what it does.
//
// A decoder reads only codes, and merges the nodes that differ only on aliases.
type Decoder struct {
	Fields Layout
	Values *valueset.Store

	poll        func()
	spaces      map[value.Type]*valueset.Space
	maps        map[*engine.Diagram]Maps
	byMaps      map[Maps]*engine.Diagram
	byKey       map[string]*engine.Diagram
	lists       map[string][]engine.Output
	nodes       []*engine.Diagram // by their numbers in maps
	numbers     map[*engine.Diagram]int
	decoded     map[*engine.Diagram]*engine.Diagram
	longDone    map[*engine.Output][]engine.Output
	listNumbers map[*engine.Output]int
	digitReader
}

// Maps say where a node goes on, for each input and output of a field that has digits.
// [Decoder.Node] gives the node for each of their numbers. The number of ⊥ is 0.
type Maps struct {
	field engine.Field
	// Keep is a map of the values, for the outputs that equal their inputs.
	Keep valueset.Node
	// Change is a map of pairs, for all other outputs.
	Change valueset.Node
}

// NewDecoder returns a decoder for the diagrams of a layout. It calls poll now and then.
func NewDecoder(fields Layout, poll func()) *Decoder {
	d := &Decoder{
		Fields: fields, Values: valueset.NewStore(poll), poll: poll, spaces: map[value.Type]*valueset.Space{},
		maps: map[*engine.Diagram]Maps{}, byMaps: map[Maps]*engine.Diagram{}, byKey: map[string]*engine.Diagram{},
		lists: map[string][]engine.Output{}, numbers: map[*engine.Diagram]int{}, longDone: map[*engine.Output][]engine.Output{},
		decoded:     map[*engine.Diagram]*engine.Diagram{engine.DropDiagram: engine.DropDiagram, engine.SkipDiagram: engine.SkipDiagram},
		listNumbers: map[*engine.Output]int{}, digitReader: newDigitReader(),
	}
	d.number(engine.DropDiagram)
	d.number(engine.SkipDiagram)
	return d
}

// Decode returns the root of a diagram of whole fields.
func (d *Decoder) Decode(diagram Diagram) *engine.Diagram {
	if d.Fields.IsPlain() {
		return diagram.root
	}
	return d.decode(diagram.root)
}

// Space returns the values of a field.
func (d *Decoder) Space(field engine.Field) *valueset.Space {
	t := d.Fields[field].Type
	if d.spaces[t] == nil {
		d.spaces[t] = d.Values.Space(t)
	}
	return d.spaces[t]
}

// HasMaps reports whether a field has digits. That of a leaf has none.
func (d *Decoder) HasMaps(field engine.Field) bool {
	return int(field) < len(d.Fields) && !d.Fields[field].IsPlain()
}

// Maps returns what a decoded node does to a field with digits, which must not come after
// the node's own field. If it comes before, the node keeps every value.
func (d *Decoder) Maps(n *engine.Diagram, field engine.Field) Maps {
	if n.Field == field {
		return d.maps[n]
	}
	return Maps{field: field, Keep: d.Values.And(d.Space(field).All, valueset.Leaf(d.number(n)))}
}

// Node returns the node that has a number in the maps.
func (d *Decoder) Node(number int) *engine.Diagram { return d.nodes[number] }

func (d *Decoder) number(n *engine.Diagram) int {
	number, ok := d.numbers[n]
	if !ok {
		number, d.numbers[n], d.nodes = len(d.nodes), len(d.nodes), append(d.nodes, n)
	}
	return number
}

func (d *Decoder) decode(n *engine.Diagram) *engine.Diagram {
	whole, ok := d.decoded[n]
	if ok {
		return whole
	}
	d.poll()
	if field := engine.Field(d.Fields.indexAt(n.Field)); d.HasMaps(field) {
		whole = d.withMaps(d.readMaps(n, field))
	} else {
		whole = d.plain(n, field)
	}
	d.decoded[n] = whole
	return whole
}

func (d *Decoder) withMaps(m Maps) *engine.Diagram {
	if number, ok := d.Space(m.field).Constant(m.Keep); ok && m.Change == valueset.No {
		return d.nodes[number]
	}
	if d.byMaps[m] == nil {
		n := &engine.Diagram{Field: m.field, Rest: engine.DropDiagram}
		d.byMaps[m], d.maps[n] = n, m
	}
	return d.byMaps[m]
}

// plain copies the node of a plain field. Its children may have become equal, or ⊥.
func (d *Decoder) plain(n *engine.Diagram, field engine.Field) *engine.Diagram {
	whole := &engine.Diagram{Field: field, Assigns: d.outputs(n.Assigns), Rest: d.decode(n.Rest)}
	key := d.appendList(binary.AppendUvarint(binary.AppendUvarint(nil, uint64(field)), uint64(d.number(whole.Rest))), whole.Assigns)
	cases := n.Cases
	if len(whole.Assigns) < len(n.Assigns) { // Without a case, a value that is no longer assigned would be kept.
		cases = withAssigned(n)
	}
	for _, c := range cases {
		kept := d.decode(keptBy(c))
		c.Outputs = d.outputs(c.Outputs)
		if c.Own = nil; keptBy(c) != kept {
			c.Own = kept
		}
		if kept == follow(&engine.Diagram{Assigns: whole.Assigns, Rest: whole.Rest}, 0, c.Value, c.Value) && equalExcept(c.Outputs, whole.Assigns, c.Value) {
			continue
		}
		whole.Cases = append(whole.Cases, c)
		key = d.appendList(binary.AppendUvarint(binary.AppendVarint(key, c.Value), uint64(d.number(kept))), c.Outputs)
	}
	if len(whole.Cases) == 0 && len(whole.Assigns) == 0 {
		return whole.Rest
	}
	if d.byKey[string(key)] == nil {
		d.byKey[string(key)] = whole
	}
	return d.byKey[string(key)]
}

// longList is the length from which a list of outputs is read only once.
const longList = 32

// outputs decodes a list. Long lists that are equal become the same slice.
func (d *Decoder) outputs(list []engine.Output) (decoded []engine.Output) {
	if len(list) >= longList {
		if decoded, ok := d.longDone[&list[0]]; ok {
			return decoded
		}
	}
	for _, output := range list {
		if next := d.decode(output.Next); next != engine.DropDiagram {
			decoded = append(decoded, engine.Output{Value: output.Value, Next: next})
		}
	}
	if len(list) >= longList {
		key := string(d.appendOutputs(nil, decoded))
		if _, ok := d.lists[key]; !ok {
			d.lists[key] = decoded
		}
		decoded, d.longDone[&list[0]] = d.lists[key], d.lists[key]
	}
	return decoded
}

// appendList appends a key for a decoded list.
func (d *Decoder) appendList(key []byte, list []engine.Output) []byte {
	if key = binary.AppendUvarint(key, uint64(len(list))); len(list) < longList {
		return d.appendOutputs(key, list)
	}
	if d.listNumbers[&list[0]] == 0 {
		d.listNumbers[&list[0]] = len(d.listNumbers) + 1
	}
	return binary.AppendUvarint(key, uint64(d.listNumbers[&list[0]]))
}

func (d *Decoder) appendOutputs(key []byte, list []engine.Output) []byte {
	for _, output := range list {
		key = binary.AppendUvarint(binary.AppendVarint(key, output.Value), uint64(d.number(output.Next)))
	}
	return key
}

// equalExcept reports whether two lists have the same outputs for all values but one.
func equalExcept(a, b []engine.Output, ignored int64) bool {
	for len(a) > 0 || len(b) > 0 {
		switch {
		case len(a) == len(b) && &a[0] == &b[0]:
			return true
		case len(a) > 0 && a[0].Value == ignored:
			a = a[1:]
		case len(b) > 0 && b[0].Value == ignored:
			b = b[1:]
		case len(a) == 0 || len(b) == 0 || a[0] != b[0]:
			return false
		default:
			a, b = a[1:], b[1:]
		}
	}
	return true
}
