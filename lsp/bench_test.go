package lsp

import (
	"path/filepath"
	"testing"

	"nkpl/internal/fakeeditor"
	"nkpl/internal/files"
	"nkpl/internal/testenv"
)

// BenchmarkKeystroke is for profiles. For figures, run cmd/lspbench.
func BenchmarkKeystroke(b *testing.B) {
	b.Run("5,000 lines", func(b *testing.B) { benchmarkTyping(b, fakeeditor.Blocks(1000)) })
	b.Run("many failures", func(b *testing.B) {
		text, err := files.ReadFile(filepath.Join(testenv.Corpus(b), "random.nkpl"))
		if err != nil {
			b.Fatal(err)
		}
		benchmarkTyping(b, text)
	})
}

func benchmarkTyping(b *testing.B, text string) {
	e := newEditor(b, fakeeditor.Options{NoLog: true})
	e.OpenText("a.nkpl", "typed = ⊤\n"+text)
	e.Done("a.nkpl")
	b.ReportAllocs()
	for i, texts := 0, [2]string{"= ⊤", "= )⊤"}; b.Loop(); i++ {
		e.Replace("a.nkpl", texts[i%2], texts[1-i%2])
		e.Done("a.nkpl")
	}
}
