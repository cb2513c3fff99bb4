package syntax_test

import (
	"strings"
	"testing"

	"nkpl/internal/syntaxtest"
	"nkpl/internal/testenv"
	"nkpl/syntax"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestCorpusHasErrorsOnlyInTheOlderDialect(t *testing.T) {
	syntaxtest.EachCorpusFile(t, func(t *testing.T, path, text string) {
		file := syntax.Parse(text)
		if file.Refused != nil {
			t.Fatal(file.Refused.Message)
		}
		oldDialect := false
		for _, s := range file.Stmts {
			if !s.Broken {
				continue
			}
			d := s.Diagnostics[0]
			oldDialect = oldDialect || d.Code == syntax.CodeOldDialect
			if !strings.HasPrefix(path, "invalid/") {
				t.Errorf("offset %d: %s", s.Offset+d.Span.Start, d.Message)
			}
		}
		if strings.Contains(text, "= λ") && !oldDialect {
			t.Error("no error names the older dialect")
		}
	})
}
