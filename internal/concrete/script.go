package concrete

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A Script writes expressions as NKPL in which some parts and values, chosen at
// random, have names.
type Script struct {
	t           *rapid.T
	definitions []string
	names       map[*Expr]string
	// fields is nil if the script keeps to plain numbers on fields without a type.
	fields []*Field
}

// NewScript returns a script that has no definitions yet.
func NewScript(t *rapid.T) *Script { return &Script{t: t, names: map[*Expr]string{}} }

// NewTypedScript returns a script that starts by giving some fields their types, and that
// writes each value and set in any of the ways that the language has.
func NewTypedScript(t *rapid.T, fields []*Field) *Script {
	s := NewScript(t)
	s.fields = fields
	for i, f := range fields {
		declared, names := f.String(), fieldName(i)
		switch {
		case !f.IsDeclared && f.Word == "":
			continue
		case !f.IsDeclared:
			for _, kind := range f.kinds() {
				s.define(names + "=" + f.ends(kind)[0].String())
			}
			continue
		case f.Members != nil:
			declared = "{" + strings.Join(f.Members, ", ") + "}"
		}
		if i > 0 && fields[0].IsDeclared && fields[0].Type == f.Type && slices.Equal(fields[0].Members, f.Members) {
			names += ", " + fieldName(0)
		}
		// Declarations go first, since an enumeration may be declared more than once.
		s.definitions = slices.Insert(s.definitions, 0, "field "+names+" : "+declared+"\n")
	}
	return s
}

// Write returns an expression's text, which must come after [Script.Definitions].
func (s *Script) Write(e *Expr) string {
	if name, ok := s.names[e]; ok {
		return name
	}
	return s.maybeName(e.write(s.Write, s.writeValues))
}

// Bind gives an expression a name, by which it is written from then on.
func (s *Script) Bind(e *Expr) string {
	s.names[e] = s.define(e.write(s.Write, s.writeValues))
	return s.names[e]
}

// define returns a new name that is bound to a text.
func (s *Script) define(text string) string {
	name := fmt.Sprint("n", len(s.definitions))
	s.definitions = append(s.definitions, name+" = "+text+"\n")
	return name
}

// maybeName returns either the text, or a new name that is bound to it.
func (s *Script) maybeName(text string) string {
	if rapid.IntRange(0, 2).Draw(s.t, "named") < 2 {
		return text
	}
	return s.define(text)
}

// Definitions returns the lines that bind the names which Write has used so far.
func (s *Script) Definitions() string { return strings.Join(s.definitions, "") }

func (s *Script) writeValues(e *Expr) string {
	items := e.values().Items
	switch {
	case s.fields == nil:
		return items[0].write(func(v Value) string { return s.maybeName(v.String()) })
	case e.IsRangesum:
		return s.writeItem(s.fields[e.Field], items[0])
	}
	return s.writeSet(s.fields[e.Field], items)
}

func (s *Script) writeSet(f *Field, items []Item) string {
	if len(items) == 1 && !oneIn(s.t, 6) {
		return s.maybeName(s.writeItem(f, items[0]))
	}
	var parts []string
	for len(items) > 0 {
		count := pick(s.t, 1, 1, 1, len(items), 0)
		parts, items = append(parts, s.writeSet(f, items[:count])), items[count:]
	}
	if len(parts) > 0 && oneIn(s.t, 6) {
		parts = append(parts, "")
	}
	return s.maybeName("{" + strings.Join(parts, ", ") + "}")
}

func (s *Script) writeItem(f *Field, it Item) string {
	return it.write(func(v Value) string {
		if f.Members != nil && it.Form != Mask && !oneIn(s.t, 4) {
			return f.Members[v.Int()]
		}
		return s.writeValue(v)
	})
}

func (s *Script) writeValue(v Value) string {
	small := pick[int64](s.t, 1, 2, 3, 16, 255, -1, -17)
	less, hasLess := v.plus(-small)
	more, hasMore := v.plus(small)
	switch way := below(s.t, 16); {
	case way == 1:
		return s.define(s.writeValue(v))
	case way == 2 && hasLess:
		return fmt.Sprintf("(%s + %d)", s.writeValue(less), small)
	case way == 3 && hasLess:
		return fmt.Sprintf("(%d + %s)", small, s.writeValue(less))
	case way == 4 && hasMore:
		return fmt.Sprintf("(%s - %d)", s.writeValue(more), small)
	case way == 5 && v.Kind() == Integer && small > 0:
		return fmt.Sprintf("(%d + %s * %d)", v.Int()%small, s.writeValue(Int(v.Int()/small)), small)
	case way < 13:
	case v.Kind() == Integer:
		return fmt.Sprintf("%#x", v.Int())
	case v.Kind() == IPv6:
		return netip.AddrFrom16([16]byte(v.Bytes())).StringExpanded()
	case v.Kind() == MAC:
		return strings.ToUpper(v.String())
	}
	return v.String()
}
