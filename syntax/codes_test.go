package syntax_test

import (
	"regexp"
	"strings"
	"testing"

	"nkpl/internal/syntaxtest"
)

func TestManualHasARowForEveryCode(t *testing.T) {
	_, errors, _ := strings.Cut(syntaxtest.ReadManual(t, "../docs/language.md"), "\n## Errors\n")
	codes := regexp.MustCompile(`\b[Cc]ode\w+ += "(.*)"`).FindAllStringSubmatch(syntaxtest.ReadManual(t, "codes.go"), -1)
	if len(codes) == 0 {
		t.Fatal("codes.go declares no code")
	}
	for _, code := range codes {
		if !strings.Contains(errors, "\n| `"+code[1]+"` |") {
			t.Errorf("the manual lacks %s", code[1])
		}
	}
}
