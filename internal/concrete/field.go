package concrete

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"nkpl/syntax"
)

// A Field is a random type, and the few operands that a program uses with its field. With
// more of them, the machine would have too many classes of values to try.
type Field struct {
	Type
	// IsDeclared is false for an untyped field, and for one whose type is inferred.
	IsDeclared bool
	// Members has the names of an enumeration.
	Members []string

	// sets are for tests, and assigned for assignments.
	sets, assigned, rewrites []*Set
}

// Atom draws a test, an assignment or a rewrite of the field, which has an index in
// packets. If the field has nothing to rewrite, that is an assignment too.
func (f *Field) Atom(t *rapid.T, op syntax.Op, index int) *Expr {
	sets := f.sets
	if op == syntax.Rewrite && len(f.rewrites) > 0 {
		sets = f.rewrites
	} else if op == syntax.Rewrite || op == syntax.Assign {
		op, sets = syntax.Assign, f.assigned
	}
	e := &Expr{Op: op, Field: index, Set: pick(t, sets...)}
	e.IsNotIn = op == syntax.TestNot && oneIn(t, 2)
	e.IsRangesum = op == syntax.InRange && len(e.Set.Items) == 1 && e.Set.Items[0].Form == Range && oneIn(t, 2)
	return e
}

// pick draws one of some choices, each about as often as the others. rapid's own draws
// favour the first by far.
func pick[T any](t *rapid.T, choices ...T) T { return choices[below(t, len(choices))] }

func below(t *rapid.T, n int) int {
	const large = 1_000_003
	scattered, _ := bits.Mul64(rapid.Uint64().Draw(t, "choice")*0x9e3779b97f4a7c15, large)
	return int(scattered) % n
}

func oneIn(t *rapid.T, n int) bool { return below(t, n) == n-1 }

// DrawFields draws one to three fields. So few bits of them are rewritten that a machine
// for their expressions is exact.
func DrawFields(t *rapid.T) []*Field { return drawFields(t, false) }

// DrawFieldsToRewrite draws fields in which any bits may be rewritten, and which have no
// pools. A machine has only a sample of their packets, so the grammar must not allow Sets.
func DrawFieldsToRewrite(t *rapid.T) []*Field { return drawFields(t, true) }

func drawFields(t *rapid.T, rewritesAnyBits bool) (fields []*Field) {
	const maxPackets = 160
	packets := 1
	for tries, count := 0, pick(t, 2, 2, 2, 1, 3); len(fields) == 0 || len(fields) < count && tries < 8; tries++ {
		f := drawType(t, len(fields))
		if len(fields) > 0 && oneIn(t, 8) {
			*f = Field{Type: fields[0].Type, IsDeclared: fields[0].IsDeclared, Members: fields[0].Members}
		}
		f.drawOperands(t, rewritesAnyBits)
		var uses []*Expr
		for op, sets := range map[syntax.Op][]*Set{syntax.Test: f.sets, syntax.Assign: f.assigned, syntax.Rewrite: f.rewrites} {
			for _, set := range sets {
				uses = append(uses, &Expr{Op: op, Set: set})
			}
		}
		if size := len(NewTyped([]Type{f.Type}, uses).Packets()); len(fields) == 0 || packets*size <= maxPackets {
			fields, packets = append(fields, f), packets*size
		}
	}
	if oneIn(t, 2) {
		slices.Reverse(fields)
	}
	return fields
}

var integerRanges = [][2]int64{
	{0, 1}, {0, 2}, {0, 15}, {0, 16}, {0, 20}, {0, 255}, {0, 256}, {0, 999}, {0, 65535}, {0, 0x1000f}, {0, math.MaxInt64}, {0, 0},
	{5, 5}, {3, 40}, {1024, 65535}, {-3, 3}, {-1, 0}, {-20, 300}, {-40, -3}, {-7, -7}, {math.MinInt64, math.MaxInt64},
	{math.MinInt64, -1}, {math.MinInt64 + 1, math.MaxInt64 - 1}, {math.MaxInt64 - 17, math.MaxInt64}, {math.MinInt64, math.MinInt64 + 2},
}

// sharedMember is a name that several enumerations may have, for different numbers.
const sharedMember = "shared"

func drawType(t *rapid.T, index int) *Field {
	switch word := pick(t, "range", "range", "range", "range", "enumeration", "untyped", "ipv4", "ipv4", "ipv6", "ip", "ip", "mac", "interface"); word {
	case "untyped":
		return &Field{Type: Untyped}
	case "range":
		bounds := pick(t, integerRanges...)
		return &Field{Type: Type{Low: bounds[0], High: bounds[1]}, IsDeclared: true}
	case "enumeration":
		members := make([]string, pick(t, 2, 3, 3, 1, 5, 16, 17, 30))
		for i := range members {
			members[i] = fmt.Sprintf("m%d_%d", index, i)
		}
		members[below(t, len(members))] = sharedMember
		return &Field{Type: Type{High: int64(len(members) - 1)}, IsDeclared: true, Members: members}
	default:
		return &Field{Type: Type{Word: word}, IsDeclared: !oneIn(t, 3)}
	}
}

func (f *Field) drawOperands(t *rapid.T, rewritesAnyBits bool) {
	// Values that are near each other make sets that overlap, or touch.
	values := []Value{f.drawValue(t), f.drawValue(t)}
	for range 2 {
		values = append(values, pick(t, slices.DeleteFunc(neighbours(pick(t, values...)), func(v Value) bool { return !f.Contains(v) })...))
	}
	single := func() Item { return Item{First: pick(t, values...)} }
	f.assigned = []*Set{{[]Item{single()}}}
	for range pick(t, 1, 1, 2, 2, 3) {
		set := &Set{}
		for range pick(t, 1, 1, 1, 1, 1, 1, 2, 2, 3, 0) {
			set.Items = append(set.Items, f.drawItem(t, pick(t, values...), pick(t, values...)))
		}
		f.sets = append(f.sets, set)
	}
	if f.sets = append(f.sets, f.assigned...); !rewritesAnyBits && !oneIn(t, 4) {
		f.assigned = f.sets
	}
	if !f.hasMasks() || !rewritesAnyBits && oneIn(t, 2) {
		return
	}
	// All masks of a kind are made of the same two bits.
	positions := []int{0, 1}
	if f.Word == "" || oneIn(t, 2) {
		positions = []int{below(t, 128), pick(t, 127, 126, 124, 123)}
	}
	for range 2 {
		set := &Set{}
		for range pick(t, 1, 1, 1, 2) {
			it := single()
			if rewritesAnyBits {
				it = f.drawMask(t, it.First)
			} else if !oneIn(t, 6) {
				it = f.maskAt(t, it.First, positions[:pick(t, 2, 2, 1)])
			}
			set.Items = append(set.Items, it)
		}
		f.rewrites = append(f.rewrites, set)
	}
}

func (f *Field) hasMasks() bool { return f.Word != "interface" && f.Low == 0 }

// drawValue favours the ends of the type, and hexadecimal digits of 0 and f.
func (f *Field) drawValue(t *rapid.T) Value {
	kind := pick(t, f.kinds()...)
	switch {
	case oneIn(t, 3):
		return pick(t, f.ends(kind)[1], f.ends(kind)[1], f.ends(kind)[0])
	case kind == Name:
		return NewValue(Name, []byte(pick(t, "e", "eth", "eth0", "eth0.100", "!", "!!", `"`, `a*\`, "\xff", "\xfe\xff", "é", "fourteen_bytes", "fourteen_bytes~")))
	}
	v := Int(pick[int64](t, 0, 1, 2, 14, 15, 16, 17, 240, 255, 256, 4095, 1<<62, -1, -2, -16, -17, -256, -1<<62))
	if kind != Integer || !f.Contains(v) || oneIn(t, 4) {
		v = drawDigits(t, kind)
	}
	if !f.Contains(v) {
		return Int(f.Low + int64(uint64(v.Int())%(uint64(f.High-f.Low)+1)))
	}
	return v
}

func drawDigits(t *rapid.T, kind Kind) Value {
	data := slices.Repeat([]byte{pick[byte](t, 0, 0xff, 0, 0xa5)}, kind.width()/8)
	for range 3 {
		data[below(t, len(data))] = pick[byte](t, 0x0a, 0x01, 0x0f, 0xf0, 0xfe, 0xef, 0x80, 0x7f, 0x10, 0x00, 0xff)
	}
	return NewValue(kind, data)
}

func (f *Field) drawItem(t *rapid.T, a, b Value) Item {
	switch {
	case oneIn(t, 6):
		return Item{First: a}
	case a.Kind() == Name:
		return Item{Form: NamePrefix, First: NewValue(Name, a.Bytes()[:max(len(a.name())-pick(t, 0, 0, 1, 2), 0)])}
	case f.hasMasks() && (a.Kind() != b.Kind() || oneIn(t, 2)):
		return f.drawMask(t, a)
	case (a.number().Cmp(b.number()) > 0) != oneIn(t, 12): // A few ranges are empty.
		a, b = b, a
	}
	return Item{Form: Range, First: a, Second: b}
}

// drawMask draws a prefix or a mask with any bits.
func (f *Field) drawMask(t *rapid.T, v Value) Item {
	width := v.Kind().width()
	if v.Kind() != Integer && !oneIn(t, 3) {
		return Item{Form: Prefix, First: v, Length: pick(t, below(t, width+1), below(t, width+1), below(t, 10), width-below(t, 10))}
	}
	mask := drawDigits(t, v.Kind())
	if v.Kind() == Integer {
		low := pick[int64](t, 1, 3, 0x0f, 0x10, 0x12, 0xf0, 0xff, 0x0ff0, 0)
		mask, v = Int(pick(t, low, low, ^low, mask.Int())&math.MaxInt64), Int(v.Int()^pick[int64](t, 0, 0, 0, 1, 0x10))
	}
	return Item{Form: Mask, First: v, Second: mask}
}

// maskAt returns a prefix or a mask that fixes the bits at some positions. Those count
// from the left in 128 bits. For an integer, some are above the field's range.
func (f *Field) maskAt(t *rapid.T, v Value, positions []int) Item {
	width := v.Kind().width()
	mask, used := []byte(strings.Repeat("0", width)), width
	if v.Kind() == Integer {
		used = min(bits.Len64(uint64(f.High))+1, width-1)
	}
	for _, position := range positions {
		if width != used {
			position = used - 1 - (127-position)%used
		}
		mask[width-used+position%used] = '1'
	}
	it := Item{Form: Mask, Second: fromBits(v.Kind(), string(mask))}
	pattern := []byte(strings.Repeat("x", width))
	for at := range mask {
		if mask[at] == '1' {
			pattern[at] = pick[byte](t, '0', '1')
		}
	}
	it.First = overlay(v, string(pattern))
	if length := strings.Count(string(mask), "1"); v.Kind() != Integer && !slices.Contains(mask[:length], '0') {
		return Item{Form: Prefix, First: it.First, Length: length}
	}
	return it
}
