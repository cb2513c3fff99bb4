package gen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	maxNameLength    = 40
	maxCommentLength = 200
)

// keywords may not even start a name, because KATch reads `dropped` as `drop`
// and `ped`.
var keywords = []string{
	"backward", "check", "drop", "dup", "exists", "for", "forward", "graphviz",
	"import", "intersect", "print", "rangesum", "skip", "xor",
}

// ownNames are the names and words that a network program uses, which no switch may take.
var ownNames = []string{
	"in", "do", "local", "topology", "routing", "network", "everywhere", "source",
	"low_half", "high_half", "low_slice", "high_slice",
}

// latin spells the letters that Unicode does not decompose into ASCII and accents.
var latin = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "Æ", "Ae", "œ", "oe", "Œ", "Oe", "ø", "o", "Ø", "O", "ł", "l", "Ł", "L",
	"đ", "d", "Đ", "D", "ð", "d", "Ð", "D", "þ", "th", "Þ", "Th", "ı", "i",
)

// identifier returns an ASCII name close to label, or "" if label has nothing
// to make one from.
func identifier(label string) string {
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			return r
		}
		return ' '
	}, latin.Replace(norm.NFKD.String(label)))
	name := strings.Join(strings.Fields(plain), "_")
	name = strings.TrimSuffix(name[:min(len(name), maxNameLength)], "_")
	switch {
	case name == "":
		return ""
	case unicode.IsDigit(rune(name[0])):
		return "n" + name
	case slices.ContainsFunc(keywords, func(word string) bool { return strings.HasPrefix(name, word) }):
		return strings.ToUpper(name[:1]) + name[1:]
	}
	return name
}

// A namer hands out each name once. It holds the last suffix tried for each.
type namer map[string]int

func newNamer() namer {
	n := namer{}
	for _, name := range ownNames {
		n.reserve(name)
	}
	return n
}

// reserve returns name, or the first of name_2, name_3, … that is free.
func (n namer) reserve(name string) string {
	candidate := name
	for n[candidate] != 0 {
		n[name]++
		candidate = fmt.Sprintf("%s_%d", name, n[name])
	}
	n[candidate] = 1
	return candidate
}

// switches returns a name for each label. It first names the labels that can be
// used as they are, so that an invented name never takes one of theirs.
func (n namer) switches(labels []string) []string {
	names := make([]string, len(labels))
	for i, label := range labels {
		if name := identifier(label); name != "" && n[name] == 0 {
			names[i] = n.reserve(name)
		}
	}
	for i, label := range labels {
		if names[i] != "" {
			continue
		}
		name := identifier(label)
		if name == "" {
			name = fmt.Sprintf("node%d", i)
		}
		names[i] = n.reserve(name)
	}
	return names
}

// quote makes any text safe for a one-line comment or a terminal.
func quote(text string) string {
	if runes := []rune(text); len(runes) > maxCommentLength {
		text = string(runes[:maxCommentLength]) + "…"
	}
	return strconv.QuoteToGraphic(text)
}
