package ide

import (
	"maps"
	"os"
	"regexp"
	"testing"
)

// The VS Code extension replaces these names as they are typed, without the server.
func TestSymbolsHaveTheSameNamesInVSCode(t *testing.T) {
	text, err := os.ReadFile("../../editors/vscode/src/symbols.ts")
	if err != nil {
		t.Fatal(err)
	}
	theirs, ours := map[string]string{}, map[string]string{}
	for _, entry := range regexp.MustCompile(`(?m)^  "?(\S)"?: "([a-z ]+)",`).FindAllStringSubmatch(string(text), -1) {
		theirs[entry[1]] = entry[2]
	}
	for _, s := range symbols {
		ours[s.symbol] = s.names
	}
	if !maps.Equal(ours, theirs) {
		t.Errorf("completion has %v, and the extension %v", ours, theirs)
	}
}
