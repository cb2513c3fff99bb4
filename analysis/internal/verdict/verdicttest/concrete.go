package verdicttest

import (
	"reflect"
	"slices"

	"nkpl/analysis/internal/encoding"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/analysis/internal/verdict"
	"nkpl/internal/concrete"
	"nkpl/syntax/value"
)

// Machine returns the reference interpreter for a check. It can also replay the packets in
// the check's verdict, each of which must have values of the fields' types.
func Machine(t TB, check *concrete.Check, v *verdict.Verdict) *concrete.Machine {
	t.Helper()
	packets := appendPackets(nil, reflect.ValueOf(v))
	for _, packet := range packets {
		if !slices.EqualFunc(check.Fields, packet.Fields(), (*concrete.Field).Contains) {
			t.Fatalf("the packet %v does not fit the types %v", packet, check.Fields)
		}
	}
	return check.Machine(packets...)
}

// appendPackets appends each packet that is somewhere in a verdict's evidence.
func appendPackets(packets []concrete.Packet, v reflect.Value) []concrete.Packet {
	switch {
	case !v.IsValid() || v.Type() == reflect.TypeFor[encoding.Diagram]():
	case v.Type() == reflect.TypeFor[value.Packet]():
		return append(packets, programtest.Concrete(v.Interface().(value.Packet)))
	case v.Kind() == reflect.Pointer:
		return appendPackets(packets, v.Elem())
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			packets = appendPackets(packets, v.Index(i))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			packets = appendPackets(packets, v.Field(i))
		}
	}
	return packets
}

// WantSet fails unless a set has just the packets for which has holds. fields are the
// names of the machine's.
func WantSet(t TB, m *concrete.Machine, fields []string, what string, set encoding.Diagram, has func(concrete.Packet) bool) {
	t.Helper()
	contains := func(packet concrete.Packet) bool {
		values := programtest.Values(packet)
		return set.Contains(func(field string) value.Value { return values[slices.Index(fields, field)] })
	}
	if packet, found := m.Disagreement(contains, has); found {
		t.Fatalf("%s is wrong about %v, which it should have: %v", what, packet, !contains(packet))
	}
}
