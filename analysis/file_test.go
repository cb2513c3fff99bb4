package analysis_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"nkpl/analysis"
	"nkpl/syntax"
)

func importOnly(f analysis.File) analysis.File {
	f.ImportOnly = true
	return f
}

func wantFileResults(t *testing.T, want string, files ...analysis.File) {
	t.Helper()
	wantResults(t, analysis.Verify(t.Context(), files, analysis.Options{}), want)
}

func TestMemoryAndDiskImportEachOther(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "lib/disk", "import \"../unsaved/one\"\nx = one ⋅ δ")
	wantFileResults(t, "main passed",
		analysis.Text("main", "import \"lib/disk\"\ncheck x ≡ @a=1 ⋅ δ"),
		importOnly(analysis.Text("unsaved/one", "import \"two\"\none = two")),
		importOnly(analysis.Text("unsaved/two", "two = @a=1")))
	wantFileResults(t, "<in/put> passed",
		analysis.Stream("<in/put>", strings.NewReader("import \"lib/disk\"\ncheck x ≡ δ")),
		importOnly(analysis.Text("unsaved/one", "one = ⊤")))
	wantFileResults(t, "a import-cycle", analysis.Text("a", `import "b"`), importOnly(analysis.Text("b", `import "a"`)))
}

func TestTextHidesTheDisk(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "a", failing)
	writeFile(t, "b", `import "a"`)
	wantFileResults(t, "a failed; b failed", analysis.File{Path: "a"}, analysis.File{Path: "b"}, analysis.File{Path: "./a"})
	wantFileResults(t, "b passed", analysis.File{Path: "b"}, importOnly(analysis.Text("a", passing)))
	wantFileResults(t, "", analysis.Text("a", ""))
}

func TestEachRangeIsANewRun(t *testing.T) {
	t.Chdir(t.TempDir())
	files := []analysis.File{{Path: "a"}, analysis.Stream("in", strings.NewReader(failing))}
	results := analysis.Verify(t.Context(), files, analysis.Options{})
	clear(files)
	wantResults(t, results, "a unreadable-file; in failed")
	writeFile(t, "a", passing)
	wantResults(t, results, "a passed; in failed")
	writeFile(t, "a", failing)
	wantResults(t, results, "a failed; in failed")
}

func TestTextIsDecodedAndLimitedLikeAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, want := range map[string]string{
		"\uFEFF" + passing:                        "passed",
		string(syntax.UTF16LE.Encode(passing)):    "passed",
		passing + "-- caf\xe9":                    "passed",
		passing + "\x00\x00":                      "the file is binary",
		strings.Repeat(" ", syntax.MaxFileSize+1): "larger than the limit",
	} {
		writeFile(t, "a", text)
		for _, file := range []analysis.File{{Path: "a"}, analysis.Text("a", text), analysis.Stream("a", strings.NewReader(text))} {
			var got []string
			for r, err := range analysis.Verify(t.Context(), []analysis.File{file}, analysis.Options{}) {
				if err != nil {
					got = append(got, err.Error())
				} else {
					got = append(got, string(r.Check.Status))
				}
			}
			if len(got) != 1 || !strings.Contains(got[0], want) {
				t.Errorf("%.20q gives %q, want %q", text, got, want)
			}
		}
	}
}

func TestBrokenStreamIsUnreadable(t *testing.T) {
	stream := io.MultiReader(strings.NewReader(passing), iotest.ErrReader(io.ErrClosedPipe))
	wantFileResults(t, "in unreadable-file", analysis.Stream("in", stream))
}

func TestFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "net/a.nkpl", failing)
	writeFile(t, "net/main.nkpl", "import \"a.nkpl\"\nimport \"../other/b.nkpl\"")
	writeFile(t, "other/b.nkpl", passing)
	writeFile(t, "notes/a.txt", passing)
	wantFileResults(t, "net/main.nkpl failed; net/main.nkpl passed; other/b.nkpl passed",
		append(analysis.Folder("net"), analysis.Folder("other")...)...)
	for _, path := range []string{"notes", "missing", "net/a.nkpl"} {
		wantFileResults(t, path+" unreadable-file", analysis.Folder(path)...)
	}
	wantFileResults(t, "net unreadable-file", analysis.File{Path: "net"})

	// A file that is not run cannot stand in for those that it imports.
	files := analysis.Folder("net")
	files[1].ImportOnly = true
	wantFileResults(t, "net/a.nkpl failed", files...)
}
