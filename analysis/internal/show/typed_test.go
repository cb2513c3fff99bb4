package show_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/analysis/internal/show"
)

const declarations = `field @up : 0..1
field @unit : 7..7
field @ttl : 0..200
field @dport : 0..65535
field @offset : -20..300
field @vlan : 1..4094
field @port : {smtp, http, https, imap, ssh}
field @ip4 : ipv4
field @ip6 : ipv6
field @ip : ip
field @mac : mac
field @iif : interface
office = 203.0.113.0/24
public = {80, 443}
lab = 198.51.100.0/25
named = @ip4 ∈ {office, lab} ∪ @dport ∈ public ∪ @y ∈ public
`

// A sample has some sets of a field's values. rewrite can take the masks.
type sample struct {
	field, whole  string
	others, masks []string
}

var samples = []sample{
	{"@up", "0..1", nil, []string{"0", "1"}},
	{"@unit", "7", nil, []string{"7"}},
	{"@ttl", "0..200", []string{"1..199", "16..31", "190..200"}, []string{"0", "1", "200", "0x01/0x01", "0x02/0x12", "0xc0/0xc0", "0x08/0x0c"}},
	{"@dport", "0..65535", []string{"1024..65535", "public", "0..9"}, []string{"0", "80", "65535", "0x100/0xff00", "0x01/0x03"}},
	{"@offset", "-20..300", []string{"-20..-3", "-5..5", "17..300"}, []string{"-20", "-1", "0", "300"}},
	{"@vlan", "1..4094", []string{"100..199", "2..4093"}, []string{"1", "100", "4094"}},
	{"@port", "smtp..ssh", []string{"http..imap"}, []string{"smtp", "http", "https", "ssh"}},
	{"@ip4", "0.0.0.0/0", []string{"10.0.0.5..10.0.0.99"}, []string{
		"10.0.0.0/8", "10.1.0.0/16", "10.1.16.0/20", "10.1.20.0/22", "10.1.2.3", "255.255.255.255", "128.0.0.0/1", "office", "10.0.0.1/255.255.0.255", "0.0.0.1/0.0.0.1",
	}},
	{"@ip6", "::/0", []string{"::5..::1:0"}, []string{"2001:db8::/32", "2001:db8:0:4::/62", "2001:db8::1", "::", "fe80::/10"}},
	{"@ip", "{0.0.0.0/0, ::/0}", nil, []string{"0.0.0.0/0", "::/0", "10.0.0.0/8", "10.0.0.1", "0.0.0.0", "::", "::10.0.0.1", "2001:db8::/33"}},
	{"@mac", "00:00:00:00:00:00/0", nil, []string{"02:00:5e:10:00:01", "ff:ff:ff:ff:ff:ff", "02:00:5e:00:00:00/24", "01:00:00:00:00:00/01:00:00:00:00:00"}},
	{"@iif", `"*"`, []string{`"eth*"`, `"eth0*"`, `"e*"`, `"\xff*"`}, []string{`""`, `"eth"`, `"eth0"`, `"eth0.1"`, `"a\"\*&\\"`, `"\xff"`, `"fifteen-letters"`}},
	{"@x", "", []string{"1..5"}, []string{"0", "1", "-1"}},
	{"@y", "", []string{"public", "-3..90"}, []string{"0", "80"}},
}

var wholeTypes = func() map[string]string {
	wholes := map[string]string{}
	for _, s := range samples {
		wholes[s.field] = s.whole
	}
	return wholes
}()

// typed draws an expression over a few of some fields. level is 0 for a set, 1 for a policy
// without δ, and 2 for any policy.
func typed(t *rapid.T, from []sample, level int) string {
	fields := rapid.SliceOfN(rapid.SampledFrom(from), 1, 3).Draw(t, "fields")
	var draw func(depth int) string
	draw = func(depth int) string {
		if depth > 0 && rapid.IntRange(0, 4).Draw(t, "branches") > 0 {
			return fmt.Sprintf("(%s %s %s)", draw(depth-1), rapid.SampledFrom([]string{"∪", "⋅", "∪", "∖", "⊕"}).Draw(t, "operator"), draw(depth-1))
		}
		s := rapid.SampledFrom(fields).Draw(t, "field")
		values := rapid.SampledFrom(slices.DeleteFunc(slices.Concat(s.masks, s.others, []string{s.whole}), func(v string) bool { return v == "" }))
		switch form := rapid.SampledFrom([]string{"∈", "∉", "←", "rewrite", "⊤", "δ"}[:[]int{2, 5, 6}[level]]).Draw(t, "form"); form {
		case "⊤", "δ":
			return form
		case "rewrite":
			return fmt.Sprintf("rewrite(%s, %s)", s.field, rapid.SampledFrom(s.masks).Draw(t, "mask"))
		default:
			return fmt.Sprintf("%s %s {%s}", s.field, form, strings.Join(rapid.SliceOfN(values, 1, 2).Draw(t, "values"), ", "))
		}
	}
	return draw(3)
}

func TestTypedTextParsesBack(t *testing.T) {
	for level, name := range []string{"sets", "diagrams", "policies"} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			e := typed(t, samples, level)
			whole, cut := printed(t, e, 1<<20)
			if cut || !holds(t, e, "≡", whole) {
				t.Fatalf("%s prints as %s (cut: %v)", e, whole, cut)
			}
			limit := rapid.IntRange(len("⊥"), len(whole)+1).Draw(t, "limit")
			part, cut := printed(t, e, limit)
			if len(part) > limit || cut != (len(whole) > limit) || !cut && part != whole || !holds(t, part, "⊑", e) {
				t.Fatalf("in %d bytes, %s prints as %s (cut: %v)", limit, whole, part, cut)
			}
		}))
	}
}

func TestTypedSetsAreSummarized(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e := typed(t, samples, 0)
		d, name := detached(t, e)
		if text, cut := show.Expanded.Diagram(d, nil, show.MaxText); cut || !holds(t, text, "≡", e) {
			t.Fatalf("without names, %s prints as %s", e, text)
		}
		summary := show.Summary(d)
		for _, values := range summary {
			projection := e
			for _, other := range summary {
				if other.Field != values.Field {
					projection = "exists @" + other.Field + " " + projection
				}
			}
			if words := values.Describe(name, show.MaxText); !holds(t, testFor("@"+values.Field, words), "≡", projection) {
				t.Fatalf("in %s, @%s has %s", e, values.Field, words)
			}
		}
		if example := show.Example(d, name); !holds(t, example, "⊑", e) || holds(t, example, "≡", "⊥") != d.IsEmpty() {
			t.Fatalf("%s has the example %s", e, example)
		}
	})
}

func TestTypedDiagramsAreDrawnTrue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		level := rapid.IntRange(0, 1).Draw(t, "level")
		e := typed(t, slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.whole == "" }), level)
		dot, cut := show.DiagramDOT(detached(t, e))
		if cut {
			t.Skip("too large")
		}
		if !holds(t, readDOT(dot).policy("n0", ""), "≡", e) || level == 0 && strings.Contains(dot, "diamond") {
			t.Fatalf("%s is drawn as\n%s", e, dot)
		}
	})
}

func TestTypedTextIsShort(t *testing.T) {
	for _, c := range [][2]string{
		{"@up≠0", "@up=1"},
		{"@up=0 ∪ @up=1", "⊤"},
		{"@up=0 ⋅ @up←0 ∪ @up=1 ⋅ @up←1", "⊤"},
		{"@x=1 ⋅ @up=1 ⋅ @up←1 ∪ @x=2 ⋅ @up=1", "@x ∈ {1, 2} ⋅ @up=1"},
		{"@iif←\"a\" ∖ @iif←\"b\" ∪ @iif≠\"a\"", "@iif←\"a\" ∪ ⊤"},
		{"@port=smtp ∪ @port=https ∪ @port=imap", "@port ∈ {smtp, https, imap}"},
		{"@port≠http"},
		{"@dport ∈ 1024..65535"},
		{"@dport≠0"},
		{"@dport ∉ {22, 8000..8080}"},
		{"@dport ∈ {22, 80, 443}", "@dport ∈ {public, 22}"},
		{"@y ∉ {80, 443}", "@y ∉ public"},
		{"@ttl ∈ 0x02/0x12"},
		{"@offset ∈ {-7..9, 20}"},
		{"@ip4 ∈ 10.0.0.0/8 ∖ @ip4 ∉ 10.1.2.0/24", "@ip4 ∈ 10.1.2.0/24"},
		{"@ip4 ∈ 10.0.0.0/8 ⋅ @ip4≠10.1.2.3"},
		{"@ip4 ∈ 10.0.0.0/8 ⋅ @ip4 ∉ {10.1.2.0/24, 10.9.0.0/16}"},
		{"@ip4 ∈ 10.0.0.0/8 ⋅ @ip4 ∉ 10.1.0.0/16 ∪ @ip4 ∈ 10.1.2.0/24"},
		{"@ip4 ∉ {10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16}"},
		{"@ip4 ∈ 10.0.0.1..10.0.0.3", "@ip4 ∈ {10.0.0.1, 10.0.0.2/31}"},
		{"@ip4 ∈ 10.0.0.5..10.0.0.99"},
		{"@ip4 ∈ 0.0.0.1/0.0.0.1"},
		{"@ip4 ∉ 128.12.0.1/255.255.0.255"},
		{"@ip4 ∈ 128.12.0.0/16 ⋅ @ip4 ∉ 128.12.0.1/255.255.0.255"},
		{"@ip4 ∈ office ⋅ @ip4≠203.0.113.7"},
		{"@ip4 ∈ {office, lab}", "@ip4 ∈ {lab, office}"},
		{"@ip4 ∈ 10.0.0.0/8 ∪ @dport=22"},
		{"@ip ∉ ::/0", "@ip ∈ 0.0.0.0/0"},
		{"@ip ∈ {10.0.0.0/8, ::/0}"},
		{"@ip ∉ 10.0.0.0/8"},
		{"@ip6 ∈ 2001:db8::/32 ⋅ @ip6≠2001:db8::1"},
		{"@mac ∈ 01:00:00:00:00:00/01:00:00:00:00:00"},
		{`@iif ∈ "eth*" ⋅ @iif≠"eth0"`},
		{`@iif ∉ {"", "lo", "wg*"}`},
		{"@dport←1024..65535"},
		{"@dport←{1, 2}"},
		{"@dport←0..65535 ∖ ⊤"},
		{"@ttl←1 ∪ @dport←1", "@dport←1 ∪ @ttl←1"},
		{"@dport←1 ∪ ⊤"},
		{"@dport ∈ 1..3 ⋅ @dport←2"},
		{"@dport=80 ⋅ @dport←8080 ∪ @dport≠80"},
		{"@port=smtp ⋅ @port←http ⋅ @up←1 ∪ @port=http ⋅ @port←smtp"},
		{"@ip4 ∈ 10.0.0.0/8 ⋅ @ip4←192.0.2.1 ⋅ @dport←1024..65535"},
		{"@ip4←10.0.0.0/8 ⋅ @ip4≠10.1.2.3"},
		{"@ip=10.0.0.1 ⋅ @ip←2001:db8::/64"},
		{`@iif←"eth*"`},
		{"rewrite(@ip4, 192.168.16.0/20)"},
		{"@ip4 ∈ 10.1.4.0/22 ⋅ rewrite(@ip4, 11.1.4.0/22)"},
		{"@ip4 ∈ 10.1.0.0/16 ⋅ rewrite(@ip4, 10.2.0.0/16) ∪ @ip4 ∉ 10.1.0.0/16"},
		{"rewrite(@ip, 2001:db8::/48)"},
		{"rewrite(@ttl, 0x02/0x12)"},
	} {
		want := cmp.Or(c[1], c[0])
		if got, cut := printed(t, c[0], show.MaxText); got != want || cut {
			t.Errorf("%s prints as %.300s (cut: %v), want %s", c[0], got, cut, want)
		}
	}
}
