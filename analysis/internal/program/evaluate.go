package program

import (
	"fmt"

	"nkpl/analysis/internal/core"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// An evaluator works out the terms of a statement. It allocates only for a fault.
type evaluator struct {
	*core.Stmt
	refs []*Binding
	// enum is the enumeration of the field that the terms meet, or nil.
	enum *enumeration
}

// named returns the value or the set that a name stands for.
func (e evaluator) named(t term) (*Binding, *fault) {
	ref := e.refs[t.Index]
	if ref == nil || !ref.HoldsValues() {
		return nil, faultElsewhere
	}
	if meaning := ref.in(e.enum); meaning != nil {
		return meaning, nil
	}
	return nil, memberFault(t.Span, ref, e.enum)
}

// value evaluates a term where one value is needed.
func (e evaluator) value(t term) (value.Value, *fault) {
	switch t = t.ungroup(e.Stmt); t.Op {
	case syntax.ValueNumber:
		return value.Int(e.Numbers[t.Index]), nil
	case syntax.ValueLiteral:
		return e.Literals[t.Index], nil
	case syntax.ValueName:
		ref, fault := e.named(t)
		if fault != nil {
			return value.Value{}, fault
		}
		if ref.Kind == Set {
			return value.Value{}, newFault(t.Span, CodeNotAValue, "`%s` is a set, but one value is needed here", ref.Name).withNote(ref.note())
		}
		return ref.Value, nil
	case syntax.ValueAdd, syntax.ValueSubtract, syntax.ValueMultiply:
		a, b, fault := e.operands(t)
		if fault != nil {
			return value.Value{}, fault
		}
		return calculate(t, a, b)
	case syntax.ValueParen, syntax.ValueNamePrefix, syntax.ValueRange, syntax.ValueSlash, syntax.ValueSet:
		return value.Value{}, newFault(t.Span, CodeNotAValue, "this is a set, but one value is needed here")
	default:
		panic(fmt.Sprintf("program: unknown form of value %d", t.Op))
	}
}

func (e evaluator) operands(t term) (a, b value.Value, fault *fault) {
	left, right := t.operands(e.Stmt)
	if a, fault = e.value(left); fault == nil {
		b, fault = e.value(right)
	}
	return a, b, fault
}

// element evaluates one of a term's elements. That is a named set, or else an item.
func (e evaluator) element(t term) (value.Item, *namedSet, *fault) {
	switch {
	case t.Op == syntax.ValueName:
		ref, fault := e.named(t)
		if fault != nil {
			return value.Item{}, nil, fault
		}
		return value.Only(ref.Value), ref.set, nil
	case t.Op == syntax.ValueNamePrefix:
		return value.Item{Form: value.NamePrefix, First: e.Literals[t.Index]}, nil, nil
	case !t.isSet():
		v, fault := e.value(t)
		return value.Only(v), nil, fault
	}
	a, b, fault := e.operands(t)
	switch {
	case fault != nil:
	case t.Op == syntax.ValueSlash:
		item, fault := e.slash(t, a, b)
		return item, nil, fault
	case a.Kind() != b.Kind():
		fault = newFault(t.Span, CodeTypeConflict, "a range cannot go from %v to %v", a.Kind(), b.Kind())
	case a.Kind() == value.Interface:
		fault = newFault(t.Span, CodeTypeConflict, "interface names have no ranges; list them in braces, or write a prefix such as `\"eth*\"`")
	}
	return value.Item{Form: value.Range, First: a, Last: b}, nil, fault
}

// slash returns the prefix or the mask a/b.
func (e evaluator) slash(t term, a, b value.Value) (value.Item, *fault) {
	var fault *fault
	switch kind := a.Kind(); {
	case kind == value.Interface:
		fault = newFault(t.Span, CodeBadMask, "interface names have no masks; a prefix is written as in `\"eth*\"`")
	case kind == value.Integer && b.Kind() == kind && (a.Int() < 0 || b.Int() < 0):
		fault = newFault(t.Span, CodeBadMask, "a mask and its value cannot be negative, and this is %v/%v", a, b)
	case b.Kind() == kind:
		return value.Masked(a, b.Bits()), nil
	case b.Kind() != value.Integer:
		fault = newFault(t.Span, CodeBadMask, "%v cannot be the mask of %v", b.Kind(), kind)
	case b.Int() < 0 || b.Int() > int64(kind.Width()):
		fault = newFault(t.Span, CodeBadPrefix, "the length of a prefix is from 0 to %d for %v, and this is %v", kind.Width(), kind, b)
	default:
		return value.Prefix(a, int(b.Int())), nil
	}
	return value.Only(a), fault
}

// interval evaluates the bounds of a loop or of a type. owner says which, in words.
func (e evaluator) interval(bounds syntax.Bounds, owner string) (Interval, *fault) {
	var ends [2]int64
	for i, t := range [...]term{termOf(e.Stmt, bounds.Low, bounds.LowSpan), termOf(e.Stmt, bounds.High, bounds.HighSpan)} {
		v, fault := e.value(t)
		if fault == nil && v.Kind() != value.Integer {
			fault = newFault(t.Span, CodeTypeConflict, "the bounds of %s are numbers, and this is %v", owner, v.Kind())
			if owner == ofLoop && isAddress(v.Kind()) {
				fault.Message += fmt.Sprintf("; count from 0, and write `(%v + i)` for each address", v)
			}
		}
		if fault != nil {
			return Interval{}, fault
		}
		ends[i] = v.Int()
	}
	return Interval{ends[0], ends[1]}, nil
}

// The owners of bounds.
const ofLoop, ofType = "a loop", "a type's range"

func isAddress(kind value.Kind) bool { return kind != value.Integer && kind != value.Interface }
