package value_test

import (
	"math/big"
	"net/netip"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/testenv"
	"nkpl/syntax/value"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func bigOf(b value.Bits) *big.Int {
	high := new(big.Int).SetUint64(b.High)
	return high.Or(high.Lsh(high, 64), new(big.Int).SetUint64(b.Low))
}

func TestBitsAgreeWithBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Make[value.Bits]().Draw(t, "a"), rapid.Make[value.Bits]().Draw(t, "b")
		n := rapid.IntRange(0, 128).Draw(t, "n")
		left := new(big.Int).Lsh(bigOf(a), uint(n))
		if bigOf(a.ShiftLeft(n)).Cmp(left.And(left, bigOf(value.Ones(128)))) != 0 || bigOf(a.ShiftRight(n)).Cmp(new(big.Int).Rsh(bigOf(a), uint(n))) != 0 {
			t.Error("a shift is wrong")
		}
		if a.Compare(b) != bigOf(a).Cmp(bigOf(b)) || a.Len() != bigOf(a).BitLen() || value.Ones(n).OnesCount() != n || value.Ones(n).Len() != n {
			t.Error("an order or a length is wrong")
		}
	})
}

func TestPrefixesAgreeWithNetip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{4, 16}).Draw(t, "size")
		data := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "bytes")
		addr, _ := netip.AddrFromSlice(data)
		want := netip.PrefixFrom(addr, rapid.IntRange(0, 8*size).Draw(t, "length")).Masked()
		bit := rapid.IntRange(0, 8*size-1).Draw(t, "changed bit")
		data[bit/8] ^= 0x80 >> (bit % 8)
		other, _ := netip.AddrFromSlice(data)

		got := value.Prefix(value.Addr(addr), want.Bits())
		if got.String() != want.String() || got.Contains(value.Addr(other)) != want.Contains(other) {
			t.Errorf("%v is not %v about %v", got, want, other)
		}
		if value.Compare(value.Addr(addr), value.Addr(other)) != addr.Compare(other) {
			t.Errorf("%v and %v are in the wrong order", addr, other)
		}
	})
}

func TestAMappedAddressIsNotAnIPv4Address(t *testing.T) {
	mapped, plain := value.Addr(netip.MustParseAddr("::ffff:10.0.0.1")), value.Addr(netip.MustParseAddr("10.0.0.1"))
	if mapped.String() != "::ffff:10.0.0.1" || value.Prefix(plain, 0).Contains(mapped) || value.Compare(plain, mapped) >= 0 {
		t.Errorf("%v is taken for %v", mapped, plain)
	}
}

func TestInterfaceNames(t *testing.T) {
	// They are in ascending order.
	names := [][2]string{{"", `""`}, {"z", `"z"`}, {"\x7f", `"\x7f"`}, {"é", `"é"`}, {"\xff*", `"\xff\*"`}, {`a"\`, `"a\"\\"`}, {strings.Repeat("a", 15), `"aaaaaaaaaaaaaaa"`}}
	var previous value.Value
	for _, c := range names {
		v, err := value.Name(c[0])
		if err != nil || v.Name() != c[0] || v.String() != c[1] || value.Compare(previous, v) >= 0 {
			t.Errorf("%q gives %v and %v, after %v", c[0], v, err, previous)
		}
		previous = v
	}
	for _, name := range []string{strings.Repeat("é", 8), "a b", "a\x00"} {
		if _, err := value.Name(name); err == nil {
			t.Errorf("%q is accepted", name)
		}
	}
}
