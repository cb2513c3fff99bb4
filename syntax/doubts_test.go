package syntax_test

import (
	"slices"
	"strings"
	"testing"

	"nkpl/syntax"
)

// doubted lists the fields and names that a text's broken statements may declare or bind.
func doubted(text string) string {
	var words []string
	for _, s := range syntax.Parse(text).Stmts {
		if !s.Broken {
			continue
		}
		fields := s.Doubts.MayDeclare
		if s.Kind == syntax.Declare {
			fields = slices.Concat(fields, s.Declaration.Fields)
			for _, member := range s.Declaration.Members {
				words = append(words, member.Text)
			}
		}
		for _, field := range fields {
			words = append(words, "@"+field.Text)
		}
		for _, binder := range s.Doubts.MayBind {
			words = append(words, binder.Name)
		}
	}
	slices.Sort(words)
	return strings.Join(slices.Compact(words), " ")
}

func TestWhatABrokenStatementMayDeclare(t *testing.T) {
	const ours, theirs, end = "<<<<<<< ours\n", "\n=======\n", "\n>>>>>>> theirs\n"
	for text, want := range map[string]string{
		"field @a, @b : {x y, z}":            "@a @b x y z",
		"field @a @b : {x}":                  "@a @b field x",
		"field @a, b : {x, 2, y}":            "@a @b x y",
		"field @a,, b : mac":                 "@a @b b mac",
		"field @a : x, y":                    "@a @y x y",
		"field @a : {x..z, y}":               "@a x y z",
		"field @a : 0..(n + ) * m":           "@a",
		"field @a 0..n":                      "@a field",
		"feild @a : {x}":                     "@a x",
		"Field @a: 0..n":                     "@a",
		"field a : ipv4":                     "@a",
		"@a, @b : {x}":                       "@a @b x",
		"\u200Bfield @a : {x}":               "@a x",
		"for i ∈ 0..1 do field @a : {x}":     "@a x",
		"for i ∈ 0.. field @a : {x}":         "@a x",
		"p = ⊤ field @a : {x}":               "@a x",
		"p = ⊤\n  feild @a : {x}":            "@a x",
		"p = ⊤ ∪\n  @a : {x}":                "@a x",
		"field @a : {x,\ny, z\n}":            "@a x y z",
		"field @a : {x,\n)oops\n  y, z}":     "@a oops x y z",
		"field @a : {x\ncheck @b=y ≡ ⊥":      "@a x",
		"p = @a:1 ⋅ @b ∈ {x, y}":             "",
		"check @a ∈ {x y} ≡ exists @b, @c ⊤": "",

		ours + "field @a : {x}\ncheck @c=z ≡ ⊥" + theirs + "field @b : 0..n" + end:  "@a @b x",
		"field @a : {\n" + ours + "  x}\np = @c=1" + theirs + "  y," + end + "  z}": "@a p x y z",
	} {
		if got := doubted(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestAValueIsCutShortOnlyByWhatCouldExtendIt(t *testing.T) {
	for text, want := range map[string]bool{
		"x = 10.0.0.0\n/8":                           true,
		"x = 1\noops\n  ..5":                         true,
		"x = 1\n<<<<<<<\n  ..5\n=======\n>>>>>>>":    true,
		"x = 1\n<<<<<<<\n=======\n>>>>>>>\n  ..5":    true,
		"x = @a=10.0.0.0\ncheck oops\n  /8":          true,
		"x = 1\n@a=1":                                false,
		"x = 1\n// a comment":                        false,
		"x = @a=1\nfeild @a : ipv4":                  false,
		"field @a : ipv4\n@a=1":                      false,
		"x = 1\n<<<<<<<\ny = 1..5\n=======\n>>>>>>>": false,
	} {
		if got := syntax.Parse(text).IsCutShort(0, func(string) bool { return false }); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}
