package syntaxtest

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// ReadManual returns a page of the docs, with LF line ends.
func ReadManual(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// Examples returns the code blocks of a Markdown page whose fence has the given
// label. There must be some.
func Examples(t testing.TB, page, label string) []string {
	t.Helper()
	var blocks []string
	for _, match := range regexp.MustCompile("(?ms)^```"+regexp.QuoteMeta(label)+"\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("the page has no %q block", label)
	}
	return blocks
}
