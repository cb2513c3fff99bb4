package syntax

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode"
)

// Emacs completes the word before the cursor, so its words must end where the scanner's do.
func TestTheEmacsModeKnowsEveryToken(t *testing.T) {
	page, err := os.ReadFile("../docs/other-editors.md")
	if err != nil {
		t.Fatal(err)
	}
	find := func(pattern string) string {
		match := regexp.MustCompile(pattern).FindSubmatch(page)
		if match == nil {
			t.Fatalf("the page has nothing that matches %s", pattern)
		}
		return string(match[1])
	}
	operators := find(`\(operator \(string-to-list "(.*)"`)
	partsOfNames := find(`\(part-of-name \(string-to-list "(.*)"`)
	keywords := find(`\(regexp-opt '\(([^)]*)\)`)

	for kind := range tokenKinds {
		for _, spelling := range kind.Spelling().All() {
			if kind.IsKeyword() && !strings.Contains(keywords, `"`+spelling+`"`) {
				t.Errorf("%s is not among the keywords", spelling)
			}
			for _, r := range spelling {
				if !unicode.IsLetter(r) && !strings.ContainsRune("(){}"+operators, r) {
					t.Errorf("%c is not among the operators", r)
				}
			}
		}
	}
	for r := range rune(1 << 16) {
		// Emacs knows letters, digits and accents already.
		isKnown := unicode.In(r, unicode.L, unicode.Nd, unicode.M)
		if want := !isKnown && IsFieldName("a"+string(r)); strings.ContainsRune(partsOfNames, r) != want {
			t.Errorf("the scanner and Emacs disagree on whether %q is part of a name", r)
		}
	}
}
