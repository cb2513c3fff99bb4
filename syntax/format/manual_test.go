package format_test

import (
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

func TestManualExamples(t *testing.T) {
	page := syntaxtest.ReadManual(t, "../../docs/formatter.md")
	var got []string
	for _, before := range syntaxtest.Examples(t, page, "nkpl before") {
		got = append(got, formatted(before))
	}
	if diff := cmp.Diff(syntaxtest.Examples(t, page, "nkpl after"), got); diff != "" {
		t.Errorf("(-manual +formatter):\n%s", diff)
	}

	table := regexp.MustCompile("`(.*)` becomes.*\n.*\n.*--ascii.* `(.*)`.*\n.*--unicode.* `(.*)`").FindStringSubmatch(page)
	if table == nil {
		t.Fatal("the table of spellings is missing")
	}
	for style, want := range map[format.Style]string{format.ASCII: table[2], format.Unicode: table[3]} {
		if got := formatted(syntax.Apply(table[1], format.Respell(syntax.Parse(table[1]), style))); got != want+"\n" {
			t.Errorf("got %q, and the manual has %q", got, want)
		}
	}
}
