package syntax

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"nkpl/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestCorpusHasErrorsOnlyInTheOlderDialect(t *testing.T) {
	corpus := os.DirFS(testenv.Corpus(t))
	files := 0
	err := fs.WalkDir(corpus, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".nkpl" {
			return err
		}
		data, err := fs.ReadFile(corpus, path)
		if err != nil {
			return err
		}
		text, err := Decode(data)
		if err != nil {
			return err
		}
		files++
		file := Parse(text)
		if file.Refused != nil {
			t.Errorf("%s: %s", path, file.Refused.Message)
		}
		oldDialect := false
		for _, s := range file.Stmts {
			if !s.Broken {
				continue
			}
			d := s.Diagnostics[0]
			oldDialect = oldDialect || d.Code == CodeOldDialect
			t.Logf("%s:%d: %s", path, NewMapper(text).Position(s.Offset+d.Span.Start, UTF8).Line+1, d.Message)
			if !strings.HasPrefix(path, "invalid/") {
				t.Fail()
			}
		}
		if strings.Contains(text, "= λ") && !oldDialect {
			t.Errorf("%s: no error names the older dialect", path)
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
