package hover

import (
	"fmt"
	"math/big"
	"strings"

	"nkpl/analysis/message"
	"nkpl/syntax/value"
)

// setText writes a set as NKPL. It leaves out the items that would make it long.
func setText(set value.Set) string {
	size := 0
	for i, item := range set {
		if size += len(item.String()) + len(", "); size > maxHeading {
			return "{" + strings.Trim(set[:i].String(), "{}") + ", …}"
		}
	}
	return set.String()
}

// describeSet tells which values a set has. field is the field that it meets, or "".
func (w *writer) describeSet(set value.Set, field string) {
	if len(set) == 0 {
		w.say("The set is empty.")
		return
	} else if len(set) > 1 {
		w.say("The union of %s values, ranges or prefixes.", withCommas(big.NewInt(int64(len(set)))))
		return
	}
	item := set[0]
	first, last, kind := item.First, item.Last, item.First.Kind()
	switch _, isPrefix := item.PrefixLength(); {
	case item == value.Only(first):
		if name := w.Plan.Program.Namer(w.step).Value(field, first); name != "" {
			w.say("With `@%s`, the program's name for `%s` is `%s`.", field, first.String(), name)
		} else if field == "" || kind != value.Integer || w.token.In(w.text()) != first.String() {
			w.say("`%s` is %s.", first.String(), kind.String())
		}
	case item.Form == value.NamePrefix:
		w.sayAfter("Prefix", " `%s`: the interface names that start with `%s`, and that name itself.", item.String(), first.String())
	case item.Form == value.Range && value.Compare(first, last) > 0:
		w.sayAfter("Range", " `%s`: empty, as its first bound is the larger.", item.String())
	case item.Form == value.Range:
		count := new(big.Int).Sub(bigOf(last), bigOf(first))
		w.sayAfter("Range", ": %s", extent(count.Add(count, big.NewInt(1)), first, last))
	case kind == value.Integer:
		w.sayAfter("Mask", " `%s`: the values in which the bits `%s` are `%s`.", item.String(), fmt.Sprintf("%#b", last.Int()), fmt.Sprintf("0b%0*b", last.Bits().Len(), first.Int()))
	default:
		label := "Mask"
		if isPrefix {
			label = "Prefix"
		}
		count := new(big.Int).Lsh(big.NewInt(1), uint(kind.Width()-last.Bits().OnesCount()))
		w.sayAfter(label, " `%s`: %s", item.String(), extent(count, first, item.Greatest()))
	}
}

// extent is the phrase "256 addresses, from `10.1.2.0` to `10.1.2.255`."
func extent(count *big.Int, first, last value.Value) message.Text {
	one, several := "address", "addresses"
	if first.Kind() == value.Integer {
		one, several = "value", "values"
	}
	if first == last {
		return message.Format("1 %s, `%s`.", one, first.String())
	}
	const longestInDigits = 32 // bits
	size := withCommas(count)
	if power := count.BitLen() - 1; power > longestInDigits && int(count.TrailingZeroBits()) == power {
		size = "2" + strings.Map(func(digit rune) rune { return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[digit-'0'] }, fmt.Sprint(power))
	}
	return message.Format("%s %s, from `%s` to `%s`.", size, several, first.String(), last.String())
}

func bigOf(v value.Value) *big.Int {
	if v.Kind() == value.Integer {
		return big.NewInt(v.Int())
	}
	n := new(big.Int).SetUint64(v.Bits().High)
	return n.Lsh(n, 64).Or(n, new(big.Int).SetUint64(v.Bits().Low))
}

// withCommas writes a count with a comma before each three digits.
func withCommas(count *big.Int) string {
	text := count.String()
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
