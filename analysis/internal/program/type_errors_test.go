package program_test

import (
	"fmt"
	"strings"
	"testing"

	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

func TestWrongValuesAreMarkedAndExplained(t *testing.T) {
	const maxInt, minInt = "9223372036854775807", "-9223372036854775808"
	for _, c := range []struct{ text, problems, message string }{
		{"field @f : ipv4 ; p = @f=5", "type-conflict 5", "this is a number, but `@f` has the type `ipv4`"},
		{"field @f : 0..9 ; p = rewrite(@f, 1.1.1.1)", "type-conflict 1.1.1.1", "an IPv4 address"},
		{"field @f : mac ; n = 5 ; p = rewrite(@f, n)", "type-conflict n", "`n` is a number"},
		{"field @f : ipv6 ; p = @f ∈ {::1, 1.0.0.0/8, ::2, 7}", "type-conflict 1.0.0.0/8; type-conflict 7", "this has an IPv4 address"},
		{"field @f : ip ; s = {::1, \"a\"} ; p = @f ∈ s", "type-conflict s", "`s` has an interface name"},
		{"field @f : ip ; p = @f ∈ 9..1", "type-conflict 9..1", "a number"},
		{"p = @f=5 ; q = @f=::1", "type-conflict 5", "has the type `ipv6`, from its value at main.nkpl:2"},
		{"p = @f=\"a\" ; q = @f=::1", "type-conflict ::1", "has the type `interface`"},
		{twoEnumerations + "p = @sw=d", "type-conflict d", "`d` is a member of the enumeration of `@zone`, but `@sw` has the type `{a, b, c}`"},
		{twoEnumerations + "p = @sw ∈ a..(d + 0)", "type-conflict d", "is a member"},
		{twoEnumerations + "s = {a, d} ; p = @sw ∈ s ⋅ @n ∈ s", "type-conflict s", "`s` is made from a member of another enumeration"},
		{twoEnumerations + "p = @n=c", "ambiguous-member c", "`c` is 2 for `@sw` and 0 for `@zone`"},
		{twoEnumerations + "x = c ; print x", "ambiguous-member x", "`x` is 2 for `@sw`"},
		{twoEnumerations + "s = {c} ; print s", "ambiguous-member s", "different numbers in two enumerations"},
		{twoEnumerations + "field @n : 0..c", "ambiguous-member c", "no field here decides"},
		{twoEnumerations + "for i ∈ b..c do p = @n=i", "ambiguous-member c", "no field here decides"},
		{twoEnumerations + "for i ∈ b..c do p = @sw=i ⋅ @zone=i", "ambiguous-member c", "no field here decides"},
		{twoEnumerations + "check a ≡ ⊤", "not-a-policy a", "`a` is a member of an enumeration"},

		{"field @f : 0..9 ; p = @f=10 ∪ @f←-1", "out-of-range 10; out-of-range -1", "10 is outside the range 0..9 of `@f`"},
		{"field @f : 1..9 ; p = @f ∈ 5..0x10 ∪ @f ∈ 0..5", "out-of-range 0x10; out-of-range 0", "this is 16, which is outside"},
		{"field @f : 0..9 ; s = {1, 12} ; p = @f ∈ s", "out-of-range s", "`s` has 12, which"},
		{"field @f : {x, y} ; p = @f=(y + 1)", "out-of-range y + 1", "whose members are `{x, y}`"},

		{"p = @f ∈ 10.0.0.0/33", "bad-prefix 10.0.0.0/33", "from 0 to 32 for an IPv4 address, and this is 33"},
		{"n = -1 ; s = ::/n", "bad-prefix ::/n", "from 0 to 128"},
		{"s = 10.0.0.0/::", "bad-mask 10.0.0.0/::", "an IPv6 address cannot be the mask of an IPv4 address"},
		{"s = -1/3", "bad-mask -1/3", "cannot be negative"},
		{`s = "a"/8`, `bad-mask "a"/8`, "interface names have no masks"},
		{"field @f : 1..9 ; p = @f ∈ 1/1", "bad-mask 1/1", "starts at 0, but `@f` has the type `1..9`"},
		{"p = @f ∈ 0x02/0x12", "undeclared-field 0x02/0x12", "`field @f : 0..255`"},
		{"s = 1.1.1.1..::1", "type-conflict 1.1.1.1..::1", "from an IPv4 address to an IPv6 address"},
		{`s = "a".."b"`, `type-conflict "a".."b"`, "interface names have no ranges"},

		{"x = (" + maxInt + " + 1)", "overflow " + maxInt + " + 1", "signed 64-bit"},
		{"x = (0 - " + minInt + ")", "overflow 0 - " + minInt, "signed 64-bit"},
		{"x = (-1 * " + minInt + ")", "overflow -1 * " + minInt, "signed 64-bit"},
		{"x = (" + minInt + " * -1)", "overflow " + minInt + " * -1", "signed 64-bit"},
		{"x = (4294967296 * 4294967296)", "overflow 4294967296 * 4294967296", "signed 64-bit"},
		{"x = (255.255.255.255 + 1)", "overflow 255.255.255.255 + 1", "from 0.0.0.0 to 255.255.255.255"},
		{"x = (:: - 1)", "overflow :: - 1", "outside the addresses"},
		{"x = (1 - 1.1.1.1)", "type-conflict 1 - 1.1.1.1", "`-` cannot take a number and an IPv4 address"},
		{"x = (::1 * 2)", "type-conflict ::1 * 2", "`*` cannot take"},
		{`x = ("eth" + 1)`, `type-conflict "eth" + 1`, "an interface name"},

		{"s = {1} ; x = (s + 1)", "not-a-value s", "`s` is a set, but one value is needed"},
		{"s = 1..2 ; p = @f ∈ 0..s", "not-a-value s", "is a set"},
		{"s = 1..2 ; for i ∈ 0..s do p = ⊤", "not-a-value s", "is a set"},
		{`x = "a*"/3`, `not-a-value "a*"`, "this is a set"},
		{"q = ⊤ ; s = {1, q}", "not-a-value q", "is a policy"},
		{"h = 10.0.0.0 ; for i ∈ h..9 do p = ⊤", "type-conflict h", "write `(10.0.0.0 + i)`"},
		{"h = ::1 ; field @f : 0..h", "type-conflict h", "the bounds of a type's range are numbers"},
		{"s = {1} ; p = s ⋅ δ", "not-a-policy s", "write `@field ∈ s`"},
		{"a = 1 ; b = 2 ; x = (a + b)", "not-a-policy (a + b)", "for arithmetic, write `(a + b + 0)`; for a set, write `{a, b}`"},
		{"s = {s, 1}", "undefined-name s", "cannot refer to itself"},
		{"x = up ; field @f : {up}", "undefined-name up", "its enumeration is on line 2"},
		{"field @f : {up, down} ; p = @f=sideways", "undefined-name sideways", "`@f` has the type `{up, down}`"},

		{"p = rewrite(@f, 1..2)", "bad-rewrite 1..2", "but this is a range"},
		{`s = {"a*"} ; p = rewrite(@f, s)`, "bad-rewrite s", "`s` has a prefix of names"},
		{"rewrite = rewrite(@f, 1) ; p = rewrite ⋅ rewrite(@f, 2)", "bad-rewrite rewrite", "has bound `rewrite` again"},
		{"p = rewrite ⋅ δ", "undefined-name rewrite", "as in `rewrite(@dst, 10.0.0.0/8)`"},

		{"field @f : 1..0", "bad-declaration 1..0", "is empty"},
		{"field @f : {x, y, x}", "bad-declaration x", "twice"},
		{"field @f : ipv4 ; field @g, @f : ip", "type-conflict @f", "declared as `ip` here, but already has the type `ipv4`"},
		{"field @f : 0..1 ; field @f : {x, y}", "type-conflict @f", "already has the type `0..1`"},
		{"field @f : {a, b, c, d, e, f, g} ; field @f : {a, b, c, d, e, g, f}", "type-conflict @f", "in another order"},
		{"p = ⊤ ; q = exists @f ⊤ ; field @f : 0..1", "late-declaration @f", "first use, which is at main.nkpl:2"},

		{"p = @f ∈ 10.0.0.1/24", "host-bits 10.0.0.1/24", "means `10.0.0.0/24`"},
		{"for i ∈ 0..9 do s = (10.0.0.0 + i)/24", "host-bits (10.0.0.0 + i)/24", "`10.0.0.1/24` has bits set after its first 24"},
		{"p = @f ∈ 10.0.0.0/0.0.0.255", "wildcard-mask 10.0.0.0/0.0.0.255", "did you mean `10.0.0.0/24`?"},
		{"p = @f ∈ {0.0.0.0/0.0.0.255, 10.0.0.1/0.0.0.255, 10.0.0.1/255.255.255.0} ∪ @f=::1", "mixed-families ::1", "its type is `ip`"},
	} {
		p := build(c.text)
		if got := problemsOf(p); got != c.problems || !strings.Contains(p.Problems[0].Message, c.message) {
			t.Errorf("%s:\ngot %s, %+v\nwant %s, %s", c.text, got, p.Problems, c.problems, c.message)
		}
	}
}

func TestNotesPointAtTheTypeAndTheName(t *testing.T) {
	for text, want := range map[string]string{
		"import \"a.nkpl\" ; s = {7} ; p = @f ∈ s ; -- a.nkpl -- ; field @g, @f : 0..1": "a.nkpl @f, main.nkpl s",
		"p = @f=5 ; q = @f ∈ {::1}":         "main.nkpl ::1",
		"p = @g=1 ⋅ @f=1 ; field @f : 0..1": "main.nkpl @f",
	} {
		var notes []string
		for _, note := range build(text).Problems[0].Notes {
			notes = append(notes, note.Source.Name()+" "+note.Span.In(note.Source.File.Text))
		}
		if got := strings.Join(notes, ", "); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAFixLeavesNoProblem(t *testing.T) {
	for text, want := range map[string]string{
		"field @f : interface ; p = @f=eth0":                   `field @f : interface ; p = @f="eth0"`,
		`p = @f ∈ {eth0} ; q = @f="lo"`:                        `p = @f ∈ {"eth0"} ; q = @f="lo"`,
		"field @f : {web, db} ; wb = 1 ; p = @f=wbe":           "field @f : {web, db} ; wb = 1 ; p = @f=web",
		`field @f : {web, db} ; p = @f="web"`:                  "field @f : {web, db} ; p = @f=web",
		"field @f : {web1} ; field @g : {web2} ; p = @f=web2":  "field @f : {web1} ; field @g : {web2} ; p = @f=web1",
		"x = 1 ; field @f : ipv4 ; p = @f=::1":                 "x = 1 ; field @f : ip ; p = @f=::1",
		"n = 0 ; field @f : n..9 ; p = @f=12":                  "n = 0 ; field @f : n..12 ; p = @f=12",
		"field @f : 0..9 ; p = @f←-3..3":                       "field @f : -3..9 ; p = @f←-3..3",
		"field @f : {x, y, x}":                                 "field @f : {x, y}",
		"p = @f ∈ 10.0.0.1/24":                                 "p = @f ∈ 10.0.0.0/24",
		"s = 10.1.0.0/0.0.255.255":                             "s = 10.1.0.0/16",
		"x = 1 ; -- On p ; p = @f=1 ; q = @f ∈ 0x100/0x100":    "x = 1 ; field @f : 0..65535 ; -- On p ; p = @f=1 ; q = @f ∈ 0x100/0x100",
		"p = @f=::1\r\nq = @f=1.1.1.1":                         "field @f : ip\r\np = @f=::1\r\nq = @f=1.1.1.1",
		"a = 1 ; b = 2 ; x = a - b ; for i ∈ x..0 do p = @f=i": "a = 1 ; b = 2 ; x = (a - b + 0) ; for i ∈ x..0 do p = @f=i",
		"a = {1} ; b = 2 ; x = (a ∪ b)":                        "a = {1} ; b = 2 ; x = {a, b}",

		"import \"a.nkpl\" ; q = @f=1.1.1.1 ; -- a.nkpl -- ; p = @f=::1": "field @f : ip ; import \"a.nkpl\" ; q = @f=1.1.1.1 ; -- a.nkpl -- ; p = @f=::1",
		"import \"a.nkpl\" ; q = @f=2 ; -- a.nkpl -- ; field @f : 0..1":  "",
		"field @f : 0..1 ; field @f : 0..1 ; q = @f=2":                   "",
	} {
		got := ""
		if fixes := build(text).Problems[0].Fixes; len(fixes) > 0 {
			got = syntax.Apply(lines(text), fixes[0].Edits)
		}
		if left := problemsOf(build(got)); got != lines(want) || left != "" {
			t.Errorf("%s: the fix gives %q, with the problems %q", text, got, left)
		}
	}
}

func TestATypeErrorBlocksWhatMendingItCouldChange(t *testing.T) {
	const onF, onG, inferred = "check @f=1 ≢ ⊥ ; ", "check @g=1 ≢ ⊥ ; ", "check @f=1.1.1.1 ≢ ⊥ ; check @g=1 ≢ ⊥ ; "
	for _, c := range []struct {
		text, blocked string
		errors        int
	}{
		{"field @f : 0..1 ; p = @f=2 ; q = p⋆ ; check q ≢ ⊥ ; " + onF, "x.", 1},
		{"field @f : 0..1 ; for i ∈ -1..3 do check @f=i ≢ ⊥", "x..xx", 1},
		{"field @f : 0..1 ; p = ⊥ ; for i ∈ 0..2 do p = p ∪ @f=i ; check p ≢ ⊥", "x", 1},
		{"for i ∈ 32..33 do check @f ∈ 0.0.0.0/i ≢ ⊥", ".x", 1},
		{"field @f : ipv4 ; check @f=::1 ≢ ⊥ ; check @f=1.1.1.1 ≢ ⊥", "x.", 1},
		{"check rewrite(@f, 1) ≢ ⊥ ; rewrite = ⊤ ; check rewrite(@f, 1) ≢ ⊥ ; check rewrite ≢ ⊥", ".x.", 1},

		// Declarations
		{"field @f, @g : 0..1 ; p = exists @f ⊤ ; check p ≡ ⊤ ; " + onG + "field @f : 0..2 ; " + onF, "x.x", 1},
		{onF + onG + "field @f, @h : 0..1 ; check @h=1 ≢ ⊥", "x..", 1},
		{"field @f : 0..n ; " + onF + onG + "check @f=::1 ⋅ @f ∈ 1/1 ≢ ⊥", "x.x", 1},
		{onF + onG + "field @f : 0..", "x.", 1},
		{"field @f : ; " + onF + onG, "x.", 1},
		{"field @h @f : 0..1 ; " + onF + onG, "x.", 1},
		{"field f : 0..1 ; " + onF + onG, "x.", 1},
		{"feild @f : 0..1 ; " + onF + onG, "x.", 1},
		{"x = (⊤ field @f : ip ; " + onF + onG, "x.", 1},
		{"\"field @f : 0..1 ; " + onF + onG, "x.", 1},
		{"<<<<<<< a ; field @f : 0..1 ; ======= ; >>>>>>> b ; " + onF + onG, "x.", 1},
		{"for i ∈ 0..1 do field @f : 0..1 ; " + onF + onG, "x.", 1},
		{"x = 5 ; field @f : {a b, x} ; check @g=x ≢ ⊥ ; check @f=b ≢ ⊥ ; " + onG, "xx.", 1},
		{"field @g : {a, b} ; field @f : {b, b} ; check @g=b ≢ ⊥ ; check @n=b ≢ ⊥ ; check @n=a ≢ ⊥", ".x.", 1},
		{"field @f : 0..1 ; field @f : {x, y} ; check @g=y ≢ ⊥", ".", 1},
		{"field @f : ipv4 ; " + inferred + "import \"gone.nkpl\"", "..", 1},

		// Inferred types
		{inferred + "check @f=5 ≢ ⊥", "x.x", 1},
		{inferred + "check @f=\"lo\" ≢ ⊥", "x.x", 1},
		{inferred + "p = @f=undefined", "x.", 1},
		{inferred + "p = @f=1.1.1.2 ⋅ undefined", "..", 1},
		{inferred + "p = @f ∈ 1.0.0.0/33", "..", 1},
		{inferred + "import \"gone.nkpl\"", "x.", 1},
		{inferred + "p = @f=", "x.", 1},
		{inferred + "p = @f=1::2::3", "x.", 1},
		{inferred + "p = (f=::1", "x.", 1},
		{inferred + "p = @f=1.1.1.256", "..", 1},
		{inferred + "p = @g= ⋅ @ff=::1", "..", 1},
		{inferred + "for i ∈ 0..n do p = @f=::1", "x.", 1},
		{inferred + "p = @f=::1 ; ∪ ⊤ (", "x.", 1},
		{"check @f=\"lo\" ≢ ⊥ ; check @f=5 ≢ ⊥ ; p = @f=", ".x", 2},
		{"check @f=\"lo\" ≢ ⊥ ; import \"gone.nkpl\"", "x", 1},
		{"check @f ∈ {::1, 1.1.1.1} ≢ ⊥ ; check @f=5 ≢ ⊥", ".x", 1},

		// An error gives no doubt about an untyped field.
		{onF + "p = @f= ; q = @f:1 ; r = field @f=1 ; s = @f=undefined ; import \"gone.nkpl\"", ".", 5},
	} {
		p := build(c.text)
		if got := blockedChecks(p); got != c.blocked || len(errorsOf(p)) != c.errors {
			t.Errorf("%s: blocked checks are %q, want %q; errors are %q", c.text, got, c.blocked, errorsOf(p))
		}
		for i, problem := range p.Problems[1:] {
			if problem.Order < p.Problems[i].Order {
				t.Errorf("%s: the problems are out of order", c.text)
			}
		}
	}
}

func TestLimitsOnTypesAndTheirProblems(t *testing.T) {
	for _, line := range []string{"field @f%d : ip", "p = @f%d=::1"} {
		p := build(repeat(program.MaxTypedFields+1, func(i int) string { return fmt.Sprintf(line, i) }) +
			fmt.Sprintf("check @f0=::1 ≢ ⊥ ; check @f%d=::1 ≢ ⊥", program.MaxTypedFields))
		if len(p.Problems) != 1 || !strings.Contains(p.Problems[0].Message, "limit of 1000 fields with a type") || blockedChecks(p) != ".x" {
			t.Errorf("%s: got %s, and the checks are %s", line, problemsOf(p), blockedChecks(p))
		}
	}
	for _, element := range []string{"::%d/8", "::%d/200", "%d"} {
		elements := repeat(3*program.MaxValueProblems, func(i int) string { return fmt.Sprintf(" "+element+",", i+1) })
		p := build("field @f : ipv6 ; p = @f ∈ {" + elements + "}")
		first, last := p.Problems[0], p.Problems[len(p.Problems)-1]
		if len(p.Problems) != program.MaxValueProblems || first.Span.In(p.Root.Source.File.Text) != fmt.Sprintf(element, 1) || !strings.Contains(last.Message, "no more are reported") {
			t.Errorf("%s: got %d problems, from %+v to %+v", element, len(p.Problems), first, last)
		}
	}
}
