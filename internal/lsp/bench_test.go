package lsp

import (
	"testing"

	"nkpl/internal/lsp/fake"
)

// BenchmarkKeystroke is for profiles. The program in lspbench gives the figures.
func BenchmarkKeystroke(b *testing.B) {
	e := newEditor(b, fake.Options{Forgetful: true})
	e.OpenText("a.nkpl", fake.Blocks(1000))
	e.Done("a.nkpl")
	b.ReportAllocs()
	for i, texts := 0, [2]string{"link500 = @", "link500 = )@"}; b.Loop(); i++ {
		e.Replace("a.nkpl", texts[i%2], texts[1-i%2])
		e.Done("a.nkpl")
	}
}
