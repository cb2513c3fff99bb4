package syntax_test

import (
	"fmt"
	"strings"
	"testing"

	"nkpl/syntax"
)

// routingTable is one statement on one line, with a rule for each pair of switches.
func routingTable(switches int) string {
	var b strings.Builder
	b.WriteString("main = ⊥")
	for sw := range switches {
		fmt.Fprintf(&b, "∪@sw=N%d?⋅(⊥", sw)
		for dst := range switches {
			fmt.Fprintf(&b, "∪@dst=N%d?⋅@pt←%d", dst, (sw+dst/50)%5)
		}
		b.WriteString(")")
	}
	return b.String() + "\n"
}

// prefixTable is one statement, with a different prefix in each rule.
func prefixTable(rules int) string {
	var b strings.Builder
	b.WriteString("main = ⊥")
	for i := range rules {
		fmt.Fprintf(&b, "\n  ∪ @dst ∈ %d.%d.%d.0/24 ⋅ @pt←%d", i>>16, i>>8&255, i&255, i%5)
	}
	return b.String() + "\n"
}

// allPairs is a check for each pair of switches.
func allPairs(switches int) string {
	var b strings.Builder
	for i := range switches * switches {
		fmt.Fprintf(&b, "check @sw=N%d?⋅@dst=N%d?⋅(main⋅top⋅δ)⋆⋅@sw=N%[2]d? ≢ ∅\n", i/switches, i%switches)
	}
	return b.String()
}

func BenchmarkParse(b *testing.B) {
	for _, c := range []struct{ name, text string }{
		{"table", routingTable(754)},
		{"prefixes", prefixTable(1_000_000)},
		{"checks", allPairs(197)},
		{"errors", strings.ReplaceAll(allPairs(197), "≢", "&")},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(c.text)))
			b.ReportAllocs()
			for b.Loop() {
				syntax.Parse(c.text)
			}
		})
	}
}

func BenchmarkReparse(b *testing.B) {
	for _, c := range []struct{ name, before, after string }{
		{"among checks", allPairs(140), allPairs(140)},
		{"after a table", routingTable(754), ""},
	} {
		b.Run(c.name, func(b *testing.B) {
			old, edited := syntax.Parse(c.before+"x = a\n"+c.after), c.before+"x = ab\n"+c.after
			b.ReportAllocs()
			for b.Loop() {
				syntax.Reparse(old, edited)
			}
		})
	}
}

func BenchmarkMapperOnOneLine(b *testing.B) {
	text := routingTable(754)
	mapper := syntax.NewMapper(text)
	mapper.Position(uint32(len(text)/2), syntax.UTF16)
	for i := 0; b.Loop(); i++ {
		mapper.Offset(mapper.Position(uint32(i*7919%len(text)), syntax.UTF16), syntax.UTF16)
	}
}
