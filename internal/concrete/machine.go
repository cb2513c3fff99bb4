package concrete

import (
	"fmt"
	"slices"

	"nkpl/syntax"
)

// A Machine runs expressions on packets.
//
// A field has too many values to try them all, but an expression cannot tell most of
// them apart. So where the semantics ranges over all values, the machine ranges over a
// few that stand for the rest. Its answers are still exact: see [domain].
type Machine struct {
	exprs   []*Expr
	domains []*domain // by field

	// The rest are results that are kept, to save time.
	forwards map[*Expr]map[Packet]bool
	pools    map[*Expr][]Value
	hops     map[start]hop
	empty    map[start]bool
	joins    map[joined]*Expr
	unions   map[string]*Expr
}

// New returns a machine for the given expressions and their parts, on fields without a
// type. It tries each value that they mention, so their ranges must be short.
func New(fields int, exprs ...*Expr) *Machine {
	m := newMachine(exprs)
	for range fields {
		m.domains = append(m.domains, &domain{Type: Untyped, classes: map[Value]string{}, byClass: map[string]Value{}})
	}
	eachPart(exprs, func(e *Expr) {
		if e.hasValues() {
			m.domains[e.Field].list(e.values())
		}
	})
	for _, d := range m.domains {
		other := Int(0)
		for d.classes[other] != "" {
			other = Int(other.Int() + 1)
		}
		d.keep(append(d.values, other))
	}
	return m
}

// NewTyped returns a machine for the given expressions and their parts, on fields with
// the given types. It tries every value of a small type, and those of the given packets.
func NewTyped(types []Type, exprs []*Expr, packets ...Packet) *Machine {
	m := newMachine(exprs)
	for field, t := range types {
		given := t.all(maxWhole)
		for _, packet := range packets {
			given = append(given, packet.At(field))
		}
		m.domains = append(m.domains, newDomain(t, field, exprs))
		m.domains[field].choose(given)
	}
	return m
}

func newMachine(exprs []*Expr) *Machine {
	return &Machine{
		exprs: exprs, forwards: map[*Expr]map[Packet]bool{}, pools: map[*Expr][]Value{},
		hops: map[start]hop{}, empty: map[start]bool{}, joins: map[joined]*Expr{}, unions: map[string]*Expr{},
	}
}

// unexpectedOp is the panic of a switch that has no case for an operator.
func unexpectedOp(op syntax.Op) string { return fmt.Sprintf("concrete: unexpected operator %d", op) }

// Packets returns the packets that stand for all, in the order of [Compare]. The least
// of each class of packets that the expressions cannot tell apart is among them.
func (m *Machine) Packets() []Packet { return m.product(-1, nil) }

// product returns each packet with values of the domains, but with other values in one field.
func (m *Machine) product(except int, others []Value) []Packet {
	packets := []Packet{""}
	for field, d := range m.domains {
		values := d.values
		if field == except {
			values = others
		}
		var longer []Packet
		for _, packet := range packets {
			for _, v := range values {
				longer = append(longer, packet+Packet(v))
			}
		}
		packets = longer
	}
	return packets
}

// Disagreement returns a packet that is in just one of two sets, if it finds one. want
// is asked only about the machine's own packets, and must be a set that its expressions
// can describe. got is also asked about the edges of those and of some more expressions.
func (m *Machine) Disagreement(got, want func(Packet) bool, more ...*Expr) (Packet, bool) {
	packets, wanted := m.Packets(), map[Packet]bool{}
	for field, d := range m.domains {
		packets = append(packets, m.product(field, newDomain(d.Type, field, slices.Concat(m.exprs, more)).edges())...)
	}
	for _, packet := range packets {
		own := m.representative(packet)
		if _, ok := wanted[own]; !ok {
			wanted[own] = want(own)
		}
		if got(packet) != wanted[own] {
			return packet, true
		}
	}
	return "", false
}

// representative returns the least packet of the same class.
func (m *Machine) representative(packet Packet) Packet {
	for field, d := range m.domains {
		if v := packet.At(field); !d.isSample {
			packet = packet.Set(field, d.byClass[d.classOf(v)])
		}
	}
	return packet
}

const onlyASample = "concrete: so many bits are rewritten that no few values stand for all"

// IsExact reports whether the machine's packets stand for all, and are not just a sample.
func (m *Machine) IsExact() bool {
	return !slices.ContainsFunc(m.domains, func(d *domain) bool { return d.isSample })
}

// valuesOf returns the values that stand for all those of a field.
func (m *Machine) valuesOf(field int) []Value {
	if m.domains[field].isSample {
		panic(onlyASample)
	}
	return m.domains[field].values
}

// runAtom returns the outputs of the forms that have no δ in their traces.
func (m *Machine) runAtom(e *Expr, packet Packet) (outputs []Packet) {
	var values []Value
	switch {
	case e.Op == syntax.Rewrite:
		values = e.Set.rewritten(packet.At(e.Field), m.domains[e.Field].Type)
	case e.Op == syntax.Assign:
		values = m.pool(e)
	case m.passes(e, packet):
		return []Packet{packet}
	}
	for _, v := range values {
		outputs = append(outputs, packet.Set(e.Field, v))
	}
	return outputs
}

// pool returns the values that an assignment sets.
func (m *Machine) pool(e *Expr) []Value {
	if set := e.values(); set.isSingle() {
		return []Value{set.Items[0].First}
	} else if m.pools[e] == nil {
		m.pools[e] = slices.DeleteFunc(slices.Clone(m.valuesOf(e.Field)), func(v Value) bool { return !set.Contains(v) })
	}
	return m.pools[e]
}

// passes decides the forms that only filter packets.
func (m *Machine) passes(e *Expr, packet Packet) bool {
	passesWith := func(v Value) bool { return m.Passes(e.Operands[0], packet.Set(e.Field, v)) }
	switch e.Op {
	case syntax.Drop:
		return false
	case syntax.Skip:
		return true
	case syntax.Test, syntax.InRange:
		return e.values().Contains(packet.At(e.Field))
	case syntax.TestNot:
		return !e.values().Contains(packet.At(e.Field))
	case syntax.Not:
		return !m.Passes(e.Operands[0], packet)
	case syntax.Backward:
		return m.Passes(e.Operands[0], packet)
	case syntax.Forward:
		return m.forward(e.Operands[0])[m.representative(packet)]
	case syntax.Exists:
		return slices.ContainsFunc(m.valuesOf(e.Field), passesWith)
	case syntax.Forall:
		return !slices.ContainsFunc(m.valuesOf(e.Field), func(v Value) bool { return !passesWith(v) })
	default:
		panic(unexpectedOp(e.Op))
	}
}

func (m *Machine) forward(e *Expr) map[Packet]bool {
	if m.forwards[e] == nil {
		if !m.IsExact() {
			panic(onlyASample)
		}
		m.forwards[e] = m.Outputs(e, m.Packets()...)
	}
	return m.forwards[e]
}
