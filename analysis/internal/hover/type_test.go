package hover

import (
	"strings"
	"testing"
)

const typed = `field @sw : {web, db}
field @zone : {dmz, web}
field @flags : 0..255
field @oif : interface
office = 203.0.113.0/24
`

func TestHoverOnTypesAndValues(t *testing.T) {
	in := func(at string) string { return strings.Replace(typed, strings.Replace(at, "‸", "", 1), at, 1) }
	// ' stands for a backtick.
	for text, want := range map[string]string{
		"p = @dst ∈ 10.1‸.2.0/24":                    "**Prefix** '10.1.2.0/24': 256 addresses, from '10.1.2.0' to '10.1.2.255'.",
		"p = @dst ∈ 10.0.0.0/‸8":                     "16,777,216 addresses, from '10.0.0.0' to '10.255.255.255'.",
		"p = @dst ∈ {1.1.1.1, 10.0.0.1‸/32}":         "1 address, '10.0.0.1'.",
		"p = @dst ∈ ‸2001:db8::/64":                  "2⁶⁴ addresses, from '2001:db8::' to '2001:db8::ffff:ffff:ffff:ffff'.",
		"p = @dst ∈ ‸::/0":                           "2¹²⁸ addresses",
		"p = rewrite(@dst, ‸10.0.0.1/255.255.0.255)": "**Mask** '10.0.0.1/255.255.0.255': 256 addresses, from '10.0.0.1' to '10.0.255.1'.",
		"p = @dst←10.0.0.5‸..10.0.0.99":              "95 addresses, from '10.0.0.5' to '10.0.0.99'.",
		"p = @port←‸1024..65535":                     "64,512 values",
		"p = @port ∈ ‸9..1":                          "empty",
		"p = @port ∈ ‸{1, 2..3}":                     "The union of 2 values",
		"p = @port=‸0x1bb":                           "'443' is a number.",
		"n = 3\np = @dst=(10.0.0.0 ‸+ n * 256)":      "'10.0.3.0' is an IPv4 address.",
		"n = 3\np = @port=(‸n - 1)":                  "'n = 3', defined at line 1.",
		"n = 3\nfor i ∈ 1..(‸n * 2) do check ⊤ ≡ ⊤":  "n = 3",
		"p = ‸@dst=10.0.0.1":                         "'@dst : ipv4', inferred from '10.0.0.1' at line 1.",
		"p = ‸@dst=10.0.0.1\nq = @dst=::1":           "'@dst : ip', inferred from '10.0.0.1' at line 1 and '::1' at line 2.",
		"p = ‸@port=1":                               "'@port' has no type",
		typed + "p = @flags ∈ ‸0x02/0x12":            "the bits '0b10010' are '0b00010'",
		typed + "p = @oif=‸\"eth*\"":                 "start with '\"eth\"'",
		typed + "p = @dst ∈ ‸office":                 "'office = 203.0.113.0/24', defined at line 5.\n\n**Prefix**",
		typed + "p = @dst in ‸office":                "256 addresses",
		typed + "p = @dst ‸in office":                "**Set test**",
		typed + "p = exists @sw, ‸@flags @flags=1":   "'@flags : 0..255', declared at line 3.",
		typed + "p = @sw=‸web":                       "'web = 0', a member of the enumeration at line 1.",
		typed + "p = @zone ∈ {‸web}":                 "'web = 1', a member of the enumeration at line 2.",
		typed + "x = web\ny = ‸x":                    "depends on the enumeration",
		typed + "p = @sw=‸db ∪":                      "db = 1",
		in("‸office ="):                              "A set, defined at line 5.\n\n**Prefix**",
		in("‸203"):                                   "256 addresses",
		in("‸@sw"):                                   "'@sw : {web, db}', declared at line 1.",
		in("‸db"):                                    "db = 1",
		in("‸interface"):                             "up to 15 bytes",
		in("‸field"):                                 "**Declaration**",
		"p = ‸rewrite(@dst, 10.0.0.0/8)":             "**forward** (packets it can put out): '@dst ∈ 10.0.0.0/8'",
	} {
		d, offset := open(t, text)
		if got := markdownAt(t, d, offset); !strings.Contains(got, strings.ReplaceAll(want, "'", "`")) {
			t.Errorf("%s\nlacks %s:\n%s", text, want, got)
		}
	}
}

// No token of a new form, sound or not, may be taken for an operator between policies.
func TestEveryOffsetOfATypedProgramHasAnAnswer(t *testing.T) {
	text := typed + `n = 2
field @ttl : (n - 2)..(n * 8)
field @late : {a, a}
s = {1, (n + 1)..(n * 4), {}}
bad = 10.0.0.0/33
print (n - 1)
for i ∈ (n - 1)..n do check (exists @sw, @ttl @ttl ∈ {s, (i-1)}) ⋅ rewrite(@dst, office)? ⋅ @oif∉{"a", ""} ≢ @dst←bad ∪ @sw=9 ∪ @x=(y * 1)
check @ttl←s ⋅ @sw ∈ web..db ⋅ @dst=(10.0.0.0 + n)/32 ≡ ⊥
`
	d, _ := open(t, text)
	answers := 0
	for offset := range text {
		if markdownAt(t, d, uint32(offset)) != "" {
			answers++
		}
	}
	if answers < len([]rune(text))*3/4 {
		t.Errorf("only %d of %d characters have a hover", answers, len([]rune(text)))
	}
}

func TestALongSetIsWrappedBetweenItsItems(t *testing.T) {
	item := "10.100.100.0/24, "
	want := "@dst ∈ {" + strings.Repeat(item, 3) + "10.100.100.0/24,\n    " + item + "10.0.0.0/8}"
	if got := wrap("@dst ∈ {" + strings.Repeat(item, 5) + "10.0.0.0/8}"); got != want {
		t.Errorf("got\n%s", got)
	}
}
