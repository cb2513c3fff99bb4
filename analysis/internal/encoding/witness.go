package encoding

import (
	"nkpl/engine"
	"nkpl/syntax/value"
)

// A Witness is an input and one trace for it.
type Witness struct {
	Input value.Packet
	// Trace has the packet at each δ, and then the output.
	Trace []value.Packet
}

// Least returns the least packet of a set that is not empty. Packets compare field by
// field in the order given. Integers go 0, 1, 2, … and then -1, -2, …, IPv4 comes before
// IPv6, and interface names go by length and then by bytes.
func (s *Store) Least(fields []Field, set engine.Set) value.Packet {
	return decodePacket(fields, s.Store.Least(digitsIn(fields), set))
}

// FindWitness is a variable so that tests can make the engine give a wrong answer.
var FindWitness = (*engine.Store).Witness

// Witness returns the least of t's shortest traces, comparing inputs and then hops as
// [Store.Least] does, or nil if t is empty. fields must include all that t mentions.
func (s *Store) Witness(fields []Field, t engine.Term) *Witness {
	found := FindWitness(s.Store, digitsIn(fields), t)
	if found == nil {
		return nil
	}
	witness := &Witness{Input: decodePacket(fields, found.Input), Trace: make([]value.Packet, len(found.Trace))}
	for i, packet := range found.Trace {
		witness.Trace[i] = decodePacket(fields, packet)
	}
	return witness
}

// Accepts reports whether t has the witness's trace for its input. fields must include
// all that t mentions.
func (s *Store) Accepts(fields []Field, t engine.Term, witness *Witness) bool {
	encoded := &engine.Witness{Input: encodePacket(fields, witness.Input), Trace: make([]engine.Packet, len(witness.Trace))}
	for i, packet := range witness.Trace {
		encoded.Trace[i] = encodePacket(fields, packet)
	}
	return s.Store.Accepts(digitsIn(fields), t, encoded)
}

func digitsIn(fields []Field) []engine.Field {
	digits := make([]engine.Field, 0, len(fields))
	for _, f := range fields {
		for digit := f.first; digit < f.end(); digit++ {
			digits = append(digits, digit)
		}
	}
	return digits
}

func encodePacket(fields []Field, packet value.Packet) engine.Packet {
	digits := make([]int64, 0, len(fields))
	for i, f := range fields {
		digits = f.appendDigits(digits, packet[i])
	}
	return digits
}

func decodePacket(fields []Field, digits engine.Packet) value.Packet {
	packet := make(value.Packet, len(fields))
	for i, f := range fields {
		packet[i], digits = f.valueOf(digits[:f.digits]), digits[f.digits:]
	}
	return packet
}
