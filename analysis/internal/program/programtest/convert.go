package programtest

import (
	"encoding/binary"
	"slices"

	"nkpl/internal/concrete"
	"nkpl/syntax/value"
)

// The reference interpreter has its own values. This file converts them.

// kinds has the interpreter's kinds, each at the index of its [value.Kind].
var kinds = []concrete.Kind{value.Integer: concrete.Integer, value.IPv4: concrete.IPv4, value.IPv6: concrete.IPv6, value.MAC: concrete.MAC, value.Interface: concrete.Name}

func concreteValue(v value.Value) concrete.Value {
	if v.Kind() == value.Interface {
		return concrete.NewValue(concrete.Name, []byte(v.Name()))
	}
	return concrete.NewValue(kinds[v.Kind()], binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, v.Bits().High), v.Bits().Low))
}

func concreteSet(set value.Set) *concrete.Set {
	forms := map[value.Form]concrete.Form{value.Range: concrete.Range, value.Mask: concrete.Mask, value.NamePrefix: concrete.NamePrefix}
	converted := &concrete.Set{}
	for _, item := range set {
		it := concrete.Item{Form: forms[item.Form], First: concreteValue(item.First), Second: concreteValue(item.Last)}
		if item == value.Only(item.First) {
			it = concrete.Item{First: it.First}
		}
		converted.Items = append(converted.Items, it)
	}
	return converted
}

// Concrete returns a packet for the reference interpreter.
func Concrete(values value.Packet) (packet concrete.Packet) {
	for _, v := range values {
		packet += concrete.Packet(concreteValue(v))
	}
	return packet
}

// ConcreteTrace is [Concrete] for each packet of a trace.
func ConcreteTrace(packets []value.Packet) (trace concrete.Trace) {
	for _, packet := range packets {
		trace = append(trace, Concrete(packet))
	}
	return trace
}

// Values is the inverse of [Concrete].
func Values(packet concrete.Packet) (values value.Packet) {
	for _, v := range packet.Fields() {
		var bits value.Bits
		for _, b := range v.Bytes() {
			bits = bits.ShiftLeft(8).Or(value.Bits{Low: uint64(b)})
		}
		converted := value.FromBits(value.Kind(slices.Index(kinds, v.Kind())), bits)
		if v.Kind() == concrete.Name {
			converted, _ = value.Name(string(v.Bytes())) // The interpreter's packets have only valid names.
		}
		values = append(values, converted)
	}
	return values
}
