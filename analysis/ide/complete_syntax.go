package ide

import (
	"strings"

	"nkpl/syntax"
)

// symbols are typed as a backslash and one of their names, which are LaTeX's
// and NKPL's own.
var symbols = []struct{ symbol, meaning, names string }{
	{"∪", "union", "cup union"},
	{"⋅", "sequence", "cdot seq"},
	{"⋆", "repetition", "star"},
	{"←", "assignment", "gets leftarrow assign"},
	{"≡", "equivalent", "equiv"},
	{"≢", "not equivalent", "nequiv"},
	{"⊑", "included in", "sqsubseteq le"},
	{"δ", "record the packet", "delta dup"},
	{"⊥", "drop the packet", "bot drop"},
	{"⊤", "pass the packet on", "top skip"},
	{"¬", "negation", "neg not lnot"},
	{"≠", "differs from", "ne neq"},
	{"∈", "in a set", "in"},
	{"∉", "not in a set", "notin"},
	{"∩", "intersection", "cap intersect"},
	{"∖", "difference", "setminus minus"},
	{"⊕", "symmetric difference", "oplus xor"},
	{"∅", "drop the packet", "emptyset"},
	{"ε", "pass the packet on", "epsilon varepsilon"},
	{"∨", "union", "vee lor"},
	{"∧", "sequence", "wedge land"},
	{"′", "prime", "prime"},
}

// addSymbols offers the symbols whose names start with what is typed. It reports
// whether there are any, because the backslash in `a \b` may be a difference instead.
func (c *completer) addSymbols() bool {
	for _, s := range symbols {
		for name := range strings.FieldsSeq(s.names) {
			if strings.HasPrefix(name, c.Span.In(c.text())) {
				c.Items = append(c.Items, Item{Label: `\` + name, Text: s.symbol, Detail: s.symbol + " " + s.meaning, Class: Operator})
			}
		}
	}
	if c.Narrow = len(c.Items) > 0; c.Narrow {
		c.Span.Start--
	}
	return c.Narrow
}

func (c *completer) addKeywords(group int, keywords ...string) {
	for _, keyword := range keywords {
		c.Items = append(c.Items, Item{Label: keyword, Text: keyword, Class: Keyword, group: group})
	}
}

type snippet struct{ label, detail, text string }

var statementSnippets = []snippet{
	{"check ≡", "two policies are equivalent", "check ${1:left} ≡ ${2:right}"},
	{"check ⊑", "one policy is included in another", "check ${1:left} ⊑ ${2:right}"},
	{"check reachable", "some packet gets through", "check @${1:sw}=${2:from} ⋅ ${3:net} ⋅ @${1:sw}=${4:to} ≢ ⊥"},
	{"check unreachable", "no packet gets through", "check @${1:sw}=${2:from} ⋅ ${3:net} ⋅ @${1:sw}=${4:to} ≡ ⊥"},
	{"field @… : …", "give a field a type", "field @${1:name} : $0"},
	{"for … do", "a statement for each value", "for ${1:i} ∈ ${2:0}..${3:9} do $0"},
	{`import "…"`, "run another file here", `import "$1"`},
	{`graphviz "…"`, "draw a policy", `graphviz "${1:out}" ${2:policy}`},
}

var operandSnippets = []snippet{
	{"exists @…", "forget a field", "exists @${1:field} (${2:predicate})"},
	{"forall @…", "for every value of a field", "forall @${1:field} (${2:predicate})"},
	{"rangesum @…", "a field within a range", "rangesum @${1:field} ${2:0}..${3:9}"},
	{"rewrite(@…, …)", "set the bits that a prefix or a mask fixes", "rewrite(@${1:dst}, ${2:10.0.0.0/8})"},
}

var typeItems = []Item{
	{Label: "ipv4", Text: "ipv4", Detail: "IPv4 addresses", Class: Type},
	{Label: "ipv6", Text: "ipv6", Detail: "IPv6 addresses", Class: Type},
	{Label: "ip", Text: "ip", Detail: "IPv4 and IPv6 addresses", Class: Type},
	{Label: "mac", Text: "mac", Detail: "MAC addresses", Class: Type},
	{Label: "interface", Text: "interface", Detail: "names of interfaces", Class: Type},
}

var typeSnippets = []snippet{
	{"{…}", "an enumeration", "{${1:first}, ${2:second}}"},
	{"0..…", "a range of integers", "${1:0}..${2:255}"},
}

func (c *completer) addTypes() {
	c.Items = append(c.Items, typeItems...)
	c.addSnippets(1, typeSnippets)
}

func (c *completer) addStatements() {
	c.addKeywords(0, "check", "for", "field", "import", "print", "forward", "backward", "graphviz")
	c.addSnippets(1, statementSnippets)
}

func (c *completer) addOperands() {
	c.addKeywords(2, "drop", "skip", "dup", "forward", "backward", "exists", "forall", "rangesum", "rewrite")
	c.addSnippets(4, operandSnippets)
}

var toASCII = strings.NewReplacer("≡", "==", "≢", "!==", "⊑", "<=", " ⋅", ";", "⊥", "drop", "∈", "in")

func (c *completer) addSnippets(group int, snippets []snippet) {
	ascii := prefersASCII(c.text())
	for _, s := range snippets {
		if ascii {
			s.label, s.text = toASCII.Replace(s.label), toASCII.Replace(s.text)
		}
		c.Items = append(c.Items, Item{Label: s.label, Text: s.text, Detail: s.detail, Class: Snippet, group: group})
	}
}

// prefersASCII reports whether the first union, sequence, assignment or relation in
// a text is written in ASCII.
func prefersASCII(text string) bool {
	for token := range syntax.Tokens(text[:min(len(text), nearby)], 0) {
		if kind := token.Kind; kind == syntax.TokUnion || kind == syntax.TokSeq || kind == syntax.TokAssign || kind.IsRelation() {
			return text[token.Start] < 0x80
		}
	}
	return false
}
