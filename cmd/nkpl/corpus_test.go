package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"nkpl/internal/testenv"
)

type jsonResult struct {
	Kind, File, Status, Code, Message string
	Line, Column                      int
}

func checkJSON(t *testing.T, path string) (results []jsonResult, status exitStatus) {
	t.Helper()
	out, status := runNKPL("", "check", "--json", path)
	for line := range strings.Lines(out) {
		var result jsonResult
		if err := json.Unmarshal([]byte(line), &result); err != nil {
			t.Fatalf("%v: %s", err, line)
		}
		results = append(results, result)
	}
	return results, status
}

func readTable(t *testing.T, path string) (rows [][]string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	if len(rows) < 2 {
		t.Fatalf("%s has no rows", path)
	}
	return rows[1:]
}

func TestCorpusVerdicts(t *testing.T) {
	corpus := testenv.Corpus(t)
	for _, row := range readTable(t, filepath.Join(corpus, "expected.tsv")) {
		t.Run(row[0], func(t *testing.T) {
			results, status := checkJSON(t, filepath.Join(corpus, row[0]))
			var failing []string
			checks := 0
			for _, result := range results {
				switch {
				case result.Kind == "warning" && !strings.HasPrefix(row[0], "katch/"):
				case result.Code == "vacuous-check" && row[0] == "katch/tests/test.nkpl": // it compares empty policies
				case result.Kind != "check":
					// Real networks get no warning: it would be noise.
					t.Errorf("unexpected: %+v", result)
				case result.Status == "passed":
					checks++
				case result.Status == "failed":
					checks++
					failing = append(failing, strconv.Itoa(checks))
				default:
					t.Errorf("undecided: %+v", result)
				}
			}
			got, want := strings.Join(failing, ","), exitFailed
			if got == "" {
				got, want = "-", 0
			}
			if strconv.Itoa(checks) != row[1] || got != row[2] || status != want {
				t.Errorf("%d checks, failing %s, status %d; want %s checks, failing %s", checks, got, status, row[1], row[2])
			}
		})
	}
}

func TestCorpusInvalidFiles(t *testing.T) {
	folder := filepath.Join(testenv.Corpus(t), "invalid")
	paths, _ := filepath.Glob(filepath.Join(folder, "*.nkpl"))
	if len(paths) == 0 {
		t.Fatalf("%s has no file", folder)
	}
	for _, path := range paths {
		results, status := checkJSON(t, path)
		namesCause := false
		for _, result := range results {
			if result.Kind == "error" {
				namesCause = namesCause || result.Code == "old-dialect" || result.Code == "import-failed"
				if result.File != path || result.Line < 1 || result.Column < 1 || result.Message == "" {
					t.Errorf("%s: an error lacks its place or message: %+v", path, result)
				}
			}
		}
		if status != exitError || !namesCause {
			t.Errorf("%s: status %d, and %+v", path, status, results)
		}
	}
	if out, _ := runNKPL("", "check", filepath.Join(folder, "demo.nkpl")); !strings.Contains(out, "10 checks: 4 passed, 6 blocked;") {
		t.Errorf("demo.nkpl gives:\n%s", out)
	}
}
