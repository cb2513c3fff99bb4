package engine

// A Set is a set of packets. Equal sets of one store are equal handles.
type Set uint32

// The sets that every store has.
const (
	None = Set(drop)
	All  = Set(skip)
)

// Term returns the predicate that passes the packets in the set.
func (set Set) Term() Term { return Term(set) }

// Test returns the packets in which field has value.
func (s *Store) Test(field Field, value int64) Set {
	return Set(s.branch(field, value, skip, drop))
}

// TestNot returns the packets in which field does not have value.
func (s *Store) TestNot(field Field, value int64) Set {
	return Set(s.branch(field, value, drop, skip))
}

func (s *Store) branch(field Field, value int64, then, otherwise ref) ref {
	checkField(field)
	mark := len(s.scratch)
	s.emit(s.key(value), then)
	return s.popNode(mark, field, 0, otherwise)
}

func checkField(field Field) {
	if field > MaxField {
		panic("engine: field beyond MaxField")
	}
}

// Branch returns the set that tests field, and then goes on to cases[i] if its value is
// first+i, and to rest if it is any other. Those sets must test only later fields.
func (s *Store) Branch(field Field, first int64, cases []Set, rest Set) Set {
	checkField(field)
	mark, earliest := len(s.scratch), s.node(ref(rest)).field
	for i, next := range cases {
		s.emit(s.key(first+int64(i)), ref(next))
		earliest = min(earliest, s.node(ref(next)).field)
	}
	if earliest <= field {
		panic("engine: Branch to a set that does not test only later fields")
	}
	if first < -smallValues || first > smallValues-int64(len(cases)) {
		s.sortEdges(s.scratch[mark:])
	}
	return Set(s.popNode(mark, field, 0, ref(rest)))
}

// Range returns the packets in which field is from low to high, both included.
// It takes time and memory for each value.
func (s *Store) Range(field Field, low, high int64) Set {
	checkField(field)
	mark := len(s.scratch)
	for value := low; value <= high; value++ {
		s.emit(s.key(value), skip)
		s.tick(1)
		if value == high { // value++ would overflow if high is the largest int64
			break
		}
	}
	if low < -smallValues || high >= smallValues {
		s.sortEdges(s.scratch[mark:])
	}
	return Set(s.popNode(mark, field, 0, drop))
}

// And returns the packets in both sets.
func (s *Store) And(a, b Set) Set { return Set(s.apply(opIntersect, ref(a), ref(b))) }

// Or returns the packets in either set.
func (s *Store) Or(a, b Set) Set { return Set(s.apply(opUnion, ref(a), ref(b))) }

// Minus returns the packets in a that are not in b.
func (s *Store) Minus(a, b Set) Set { return Set(s.apply(opDifference, ref(a), ref(b))) }

// Not returns the packets that are not in set.
func (s *Store) Not(set Set) Set { return s.Minus(All, set) }

// Exists returns the packets that would be in set for some value of field.
func (s *Store) Exists(field Field, set Set) Set { return Set(s.quantify(opExists, field, ref(set))) }

// Forall returns the packets that would be in set for every value of field. A
// field has infinitely many values.
func (s *Store) Forall(field Field, set Set) Set { return Set(s.quantify(opForall, field, ref(set))) }

func (s *Store) quantify(op opcode, field Field, set ref) ref {
	n := *s.node(set)
	if n.field > field {
		return set
	}
	o := operation{op, set, ref(field)}
	if result, ok := s.cached(o); ok {
		return result
	}
	mark, cases := len(s.scratch), s.edges(n.cases)
	s.tick(len(cases))
	switch {
	case n.field < field:
		for _, e := range cases {
			s.emit(e.key(), s.quantify(op, field, e.ref()))
		}
		return s.remember(o, s.popNode(mark, n.field, 0, s.quantify(op, field, n.rest)))
	case op == opExists:
		s.emit(0, n.rest)
		for _, e := range cases {
			s.emitUnlessRepeated(e.ref())
		}
		return s.remember(o, s.popDistinctUnion(mark))
	case op == opForall:
		result := n.rest
		for _, e := range cases {
			result = s.apply(opIntersect, result, e.ref())
		}
		return s.remember(o, result)
	default:
		panic(unexpected(op))
	}
}

func (s *Store) emitUnlessRepeated(r ref) {
	if s.scratch[len(s.scratch)-1].ref() != r {
		s.emit(0, r)
	}
}

// Project returns the packets whose value of field occurs in set: it is Exists
// over every other field.
func (s *Store) Project(field Field, set Set) Set { return Set(s.project(field, ref(set))) }

func (s *Store) project(field Field, set ref) ref {
	n := *s.node(set)
	if n.field > field {
		return min(set, skip)
	}
	o := operation{opProject, set, ref(field)}
	if result, ok := s.cached(o); ok {
		return result
	}
	mark, cases := len(s.scratch), s.edges(n.cases)
	s.tick(len(cases))
	if n.field == field {
		for _, e := range cases {
			s.emit(e.key(), min(e.ref(), skip))
		}
		return s.remember(o, s.popNode(mark, field, 0, min(n.rest, skip)))
	}
	s.emit(0, s.project(field, n.rest))
	for _, e := range cases {
		s.emitUnlessRepeated(s.project(field, e.ref()))
	}
	return s.remember(o, s.popDistinctUnion(mark))
}
