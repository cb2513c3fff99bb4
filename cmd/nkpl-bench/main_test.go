package main

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"--runs 0":                "--runs must be",
		"--timeout -1s":           "negative",
		"--filter (":              "--filter: ",
		"--filter nothing":        `"inc, n=100"`,
		"--peer-time seconds":     "needs a group",
		"--peer ./no-such-peer":   "--peer: ",
		"--nkpl ./no-such-binary": "name the binary with --nkpl",
		"--growth a.nkpl":         "takes no files",
		"--field-orders":          "needs files",
		"--growth --field-orders": "none of the others",
	} {
		cmd := newCommand()
		cmd.SetArgs(strings.Fields(args))
		if err := cmd.Execute(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}

func TestFilterIgnoresCase(t *testing.T) {
	o := options{corpus: "corpus", filter: "kdl.*slic|mine"}
	got, err := o.workloads([]string{"mine.nkpl", "other.nkpl"})
	if err != nil || len(got) != 2 || got[0].Name != "Kdl, slicing" || got[1].Name != "mine.nkpl" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestPeerCommandWords(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	got, err := findCommand(`"` + self + `"  -jar "C:\My Tools\k.jar" $HOME`)
	if want := []string{self, "-jar", `C:\My Tools\k.jar`, "$HOME"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}
