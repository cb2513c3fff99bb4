package syntax_test

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// An untypedProgram writes text in the language as it was released before it had types,
// addresses and sets. Each method returns the tree of what it wrote, in the form of
// [syntaxtest.Describe]. It knows that language's grammar, and uses nothing of the parser.
type untypedProgram struct {
	t    *rapid.T
	text string
	last string // the last token, or "" at the start of a statement
}

// newWords have a meaning in some places, or could be part of an address or a number.
var newWords = []string{
	"field", "field", "rewrite", "rewrite", "ipv4", "ipv6", "ip", "mac", "interface", "in", "not", "notin", "feild",
	"x1", "xa", "a", "e", "fe80", "dead", "ff", "a0",
}

func (p *untypedProgram) oneOf(choices ...string) string {
	return rapid.SampledFrom(choices).Draw(p.t, "")
}

func (p *untypedProgram) upTo(n int) int { return rapid.IntRange(0, n).Draw(p.t, "") }

// wouldJoin matches two tokens, with a space between them, that need that space.
var wouldJoin = regexp.MustCompile(`[a-z]\w* \w|\d \d|- [-\d]|\. \.`)

// token writes one of some tokens. It mostly touches the one before, if it can.
func (p *untypedProgram) token(choices ...string) string {
	token := p.oneOf(choices...)
	if p.last != "" {
		gap := p.oneOf("", "", "", "", "", " ", "\n  ", " -- \"\\\n\n\t", "\n-- field @a : ip\n ")
		if gap == "" && wouldJoin.MatchString(p.last+" "+token) {
			gap = " "
		}
		p.text += gap
	}
	p.text, p.last = p.text+token, token
	return token
}

func (p *untypedProgram) name() string { return p.token(newWords...) }

func (p *untypedProgram) field() string { return p.token("@" + p.oneOf(newWords...)) }

func (p *untypedProgram) number() string {
	return strings.Replace(p.token("0", "0", "1", "10", "255", "-1", "010"), "010", "10", 1)
}

func (p *untypedProgram) value() string {
	if p.upTo(1) == 0 {
		return p.number()
	}
	return p.name()
}

func (p *untypedProgram) bounds() string { return p.value() + p.token("..") + p.value() }

func (p *untypedProgram) path() string {
	path := p.token(`"a"`, `"dir\"`, `"a\b\\"`, `"\x41*"`, `"10.0.0.1/8"`, `“c:\”`)
	return strings.ReplaceAll(strings.Trim(path, `"“”`), `\`, "/")
}

// run writes one operand, or several with an operator between each two.
func (p *untypedProgram) run(name string, operators []string, operand func() string) string {
	operands := []string{operand()}
	for p.upTo(2) == 2 {
		p.token(operators...)
		operands = append(operands, operand())
	}
	if len(operands) == 1 {
		return operands[0]
	}
	return "(" + name + " " + strings.Join(operands, " ") + ")"
}

func (p *untypedProgram) expr(depth int) string {
	if p.upTo(7) == 7 {
		return "(" + p.token("exists", "forall") + " " + p.field() + " " + p.expr(depth) + ")"
	}
	return p.run("union", []string{"+"}, func() string {
		return p.run("seq", []string{".", ".", ";"}, func() string {
			operator := p.oneOf("-", "-", "xor")
			return p.run(strings.Replace(operator, "-", "difference", 1), []string{operator}, func() string {
				tree := p.operand(depth)
				if p.upTo(3) == 3 {
					p.token("*")
					return "(star " + tree + ")"
				}
				return tree
			})
		})
	})
}

func (p *untypedProgram) operand(depth int) string {
	switch p.upTo(4 + 2*min(depth, 1)) {
	case 0, 1:
		return p.name()
	case 2, 3:
		return p.field() + strings.NewReplacer(":=", "←", "!=", "≠").Replace(p.token("=", ":=", "!=")) + p.value()
	case 4:
		field := p.field()
		p.token("in", "∈")
		return field + "∈" + p.bounds()
	}
	p.token("(")
	tree := p.expr(depth - 1)
	p.token(")")
	return "(paren " + tree + ")"
}

func (p *untypedProgram) statement() string {
	switch p.upTo(7) {
	case 0:
		return p.token("check") + " " + p.expr(1) + strings.Replace(p.token("=="), "==", " ≡ ", 1) + p.expr(1)
	case 1:
		return p.token("import") + " " + p.path()
	case 2:
		return p.token("graphviz") + " " + p.path() + " " + p.expr(1)
	case 3:
		return p.token("print") + " " + p.expr(2)
	case 4:
		return "print (" + p.token("forward") + " " + p.expr(1) + ")"
	}
	name := p.name()
	if p.token("="); p.upTo(3) == 3 {
		return "bind " + name + " " + p.number()
	}
	return "bind " + name + " " + p.expr(2)
}

func (p *untypedProgram) loop() string {
	header := p.token("for") + " " + p.name()
	p.token("in", "=")
	header += " " + p.bounds()
	p.token("do")
	return header + " " + p.statement()
}

func TestProgramsWithoutTypesKeepTheirParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, want := untypedProgram{t: t}, ""
		for range 20 {
			if p.last = ""; p.upTo(5) == 5 {
				want += p.loop() + "\n"
				p.text += "\n" // An indented statement may not follow a loop.
			} else {
				want += p.statement() + "\n"
				p.text += p.oneOf("\n", "\n  ", " -- \"\n  ")
			}
		}
		if got := syntaxtest.Describe(syntax.Parse(p.text)); got != want {
			t.Fatalf("%s\ngives\n%swant\n%s", p.text, got, want)
		}
	})
}
