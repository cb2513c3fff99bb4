package program_test

import (
	"strings"
	"testing"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/program/programtest"
	"nkpl/syntax/value"
)

// lines turns each " ; " into a line break.
func lines(text string) string { return strings.ReplaceAll(text, " ; ", "\n") }

func build(text string) *program.Program { return programtest.Build(lines(text)) }

const twoEnumerations = "field @sw : {a, b, c} ; field @zone : {c, b, d} ; "

// valuesOf lists the set of each test and assignment in the checks, and of each print.
func valuesOf(p *program.Program) string {
	var sets []string
	for _, step := range p.Steps {
		if step.Blocked || step.Binds != nil {
			continue
		}
		for id, node := range step.Nodes {
			if set, ok := step.AsSet(core.NodeID(id)); ok {
				sets = append(sets, set.String())
			} else if node.Op().HasValues() {
				sets = append(sets, step.Set(node).String())
			}
		}
	}
	return strings.Join(sets, " ")
}

func TestValuesAndSets(t *testing.T) {
	for text, want := range map[string]string{
		"print 0x1bb ; print {} ; print {1, {2, 3..4,}, 5}":                        "443 {} {1, 2, 3..4, 5}",
		`print "eth0" ; print "eth*" ; print 02:00:5E:00:00:00/24`:                 `"eth0" "eth*" 02:00:5e:00:00:00/24`,
		"print 10.0.0.1/255.255.0.255 ; print 0x13/0x12 ; print ::/0":              "10.0.0.1/255.255.0.255 0x12/0x12 ::/0",
		"n = 3 ; print (1 + n * 2 - 4) ; print 0..(n * (n - 1)) ; print ((n) * 1)": "3 0..6 3",
		"print (10.0.0.255 + 1) ; print (2 + ::ffff) ; print (10.0.1.0 - 1)":       "10.0.1.0 ::1:1 10.0.0.255",
		"print (::ffff:ffff:ffff:ffff + 1) ; print (0:0:0:1:: + -1)":               "0:0:0:1:: ::ffff:ffff:ffff:ffff",
		"print (::0 - -9223372036854775808)":                                       "::8000:0:0:0",
		"base = 10.1.0.0 ; n = 16 ; net = base/n ; s = net ; print s":              "10.1.0.0/16",
		"s = {1, 2} ; t = {s, 3, s} ; s = {} ; check @a ∈ t ≡ @a ∉ {s, t, 4}":      "{1, 2, 3} {1, 2, 3, 4}",
		"s = {} ; for i ∈ 1..3 do s = {s, i} ; print s":                            "{1, 2, 3}",
		"s = {1} ; for i ∈ 1..200 do s = {s, s} ; print s":                         "1",
		"n = 2 ; for i ∈ (n - 1)..(n * 1) do check @a=(10.0.0.0 + i) ≢ ⊥":          "10.0.0.1 10.0.0.2",
		"for i ∈ 1..2 do for i ∈ (i + 1)..3 do print (i * 10)":                     "20 30 30",
		"field @a : 0..9 ; check @a ∈ 70..60 ≡ @a ∈ 0x10/0x10":                     "70..60 0x10/0x10",
		"check rewrite(@a, {10.0.0.0/8, 1.2.3.4}) ≡ rewrite(@b, 7) ⋅ @c←1..2":      "{10.0.0.0/8, 1.2.3.4} 7 1..2",
		twoEnumerations + "check @sw=c ⋅ @zone=c ≡ @n=b ⋅ @n=d":                    "2 0 1 2",
		twoEnumerations + "x = c ; y = x ; check @sw=y ≡ @zone=y":                  "2 0",
		twoEnumerations + "s = {c, 1} ; t = {s} ; check @sw ∈ t ≡ @zone ∈ t":       "{2, 1} {0, 1}",
		twoEnumerations + "r = b..c ; check @sw ∈ r ≡ @zone ∈ r ⋅ @sw=(c - 1)":     "1..2 1..0 1",
		twoEnumerations + "for i ∈ c..d do print i":                                "0 1 2",
		twoEnumerations + "for i ∈ c..c do check @sw=i ≢ ⊥":                        "2",
		twoEnumerations + "for i ∈ c..c do check @zone=i ≢ ⊥":                      "0",
		twoEnumerations + "c = 1 ; check @sw=c ≡ @zone=c":                          "1 1",
		"field @a : {x, y} ; s = y ; field @b : {x, y} ; check @b=s ≡ @n=y":        "1 1",
		"field @a : {x, y} ; x = ⊤ ; field @b : {y, x} ; check @a=x ≡ @b=x":        "0 1",
	} {
		p := build(text)
		if got := valuesOf(p); got != want || len(p.Problems) > 0 {
			t.Errorf("%s: got %s and %v, want %s", text, got, problemsOf(p), want)
		}
	}
}

// problemsOf lists each problem as its code and the text that it marks.
func problemsOf(p *program.Program) string {
	var list []string
	for _, problem := range p.Problems {
		list = append(list, problem.Code+" "+problem.Span.In(problem.Frame.Source.File.Text))
	}
	return strings.Join(list, "; ")
}

func TestTypesOfFields(t *testing.T) {
	for text, want := range map[string]string{
		"check @f=1 ≡ @f ∈ {}":                                     "untyped",
		"n = 4 ; field @g, @f : -1..(n * 2)":                       "-1..8 at @f",
		"field @f : {x, y} ; field @f : {x, y}":                    "{x, y} at @f",
		"field @f : {a, b, c, d, e, f, g}":                         "{a, b, c, d, e, …} at @f",
		"check (exists @f ⊤) ≡ ⊤ ; p = @f ∈ {10.0.0.0/8, 1.1.1.1}": "ipv4 from 10.0.0.0/8",
		"host = ::1 ; p = @g=1 ⋅ @f←host":                          "ipv6 from host",
		"s = {02:00:5e:10:00:01} ; p = rewrite(@f, s)":             "mac from s",
		`p = @f="eth*"`:                         `interface from "eth*"`,
		"p = @f=::1 ∪ @f=1.1.1.1 ∪ @f=::2":      "ip from ::1 and 1.1.1.1",
		"both = {::1, 1.1.1.1} ; p = @f ∈ both": "ip from both and both",
		"import \"a.nkpl\" ; import \"a.nkpl\" ; -- a.nkpl -- ; field @f : ip ; p = @f=::1": "ip at @f",
		"for i ∈ 1..0 do p = @f=::1": "untyped",
	} {
		p, got := build(text), "untyped"
		if d := p.Declaration("f"); d != nil && !d.IsInferred {
			got = d.TypeText() + " at " + d.Site.Text(d.Span)
		} else if d != nil {
			if got = d.TypeText() + " from " + d.Site.Text(d.Span); d.Type.Class == value.IPType {
				got += " and " + d.WidenedSite.Text(d.WidenedSpan)
			}
		}
		if got != want || len(errorsOf(p)) > 0 {
			t.Errorf("%s: got %s and %v, want %s", text, got, errorsOf(p), want)
		}
	}
}
