package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// A transcript is commands and what they print, as a terminal would show them:
//
//	$ nkpl check - < a.nkpl
//	a line of output, in which [..] stands for any text
//	...
//	$ echo $?
//	1
//
// A line of three dots stands for any lines. A command whose status is not asked
// for must succeed. `cat FILE` and `ls FOLDER` work too, and # starts a comment.
func runTranscript(t *testing.T, transcript string) {
	t.Helper()
	commands := strings.Split("\n"+regexp.MustCompile(`(?m)^#.*\n`).ReplaceAllString(transcript, ""), "\n$ ")[1:]
	if len(commands) == 0 {
		t.Fatal("there is no command")
	}
	var status exitStatus
	for i, command := range commands {
		line, want, _ := strings.Cut(command, "\n")
		var got string
		if line == "echo $?" {
			got = fmt.Sprintln(int(status))
		} else if got, status = runLine(t, line); status != 0 && (i+1 == len(commands) || !strings.HasPrefix(commands[i+1], "echo $?")) {
			t.Errorf("$ %s\nexits with %d", line, status)
		}
		if !matches(want, got) {
			t.Errorf("$ %s\ngot:\n%swant:\n%s", line, got, want)
		}
	}
}

func matches(pattern, text string) bool {
	expression := `\A`
	for line := range strings.Lines(strings.TrimRight(pattern, "\n")) {
		if line = strings.TrimSuffix(line, "\n"); line == "..." {
			expression += `(?:.*\n)*`
		} else {
			expression += strings.ReplaceAll(regexp.QuoteMeta(line), regexp.QuoteMeta("[..]"), ".*") + `\n`
		}
	}
	return regexp.MustCompile(expression + `\z`).MatchString(text)
}

func runLine(t *testing.T, line string) (string, exitStatus) {
	t.Helper()
	read := func(name string) string {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	line, input, isRedirected := strings.Cut(line, " < ")
	if isRedirected {
		input = read(input)
	}
	switch args := strings.Fields(line); args[0] {
	case "nkpl":
		return runNKPL(input, args[1:]...)
	case "cat":
		return read(args[1]), 0
	case "ls":
		entries, _ := os.ReadDir(args[1])
		var names string
		for _, entry := range entries {
			names += entry.Name() + "\n"
		}
		return names, 0
	}
	t.Fatalf("cannot run %q", line)
	return "", 0
}

// runNKPL returns standard output and standard error together.
func runNKPL(stdin string, args ...string) (string, exitStatus) {
	var out bytes.Buffer
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&out)
	status := execute(root)
	return out.String(), status
}

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

// Each archive in testdata/cli is a transcript, followed by the files that it uses.
func TestTranscripts(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/cli/*.txtar")
	if len(paths) == 0 {
		t.Fatal("testdata has no archive")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			t.Setenv("PATH", "") // as if dot were not installed
			for _, file := range archive.Files {
				writeFile(t, file.Name, string(file.Data))
			}
			runTranscript(t, string(archive.Comment))
		})
	}
}

// In these pages, an nkpl block whose first line is `-- name.nkpl` is that file,
// and a console block is a transcript.
func TestDocs(t *testing.T) {
	block := regexp.MustCompile("(?ms)^```(nkpl|console)\n(.*?)^```$")
	for _, page := range []string{"../README.md", "command-line.md", "explanations.md", "recipes.md", "warnings.md"} {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			waiting := "the page"
			for _, match := range block.FindAllStringSubmatch(string(text), -1) {
				if match[1] == "console" {
					runTranscript(t, match[2])
					waiting = ""
					continue
				}
				first, _, _ := strings.Cut(match[2], "\n")
				waiting = strings.TrimPrefix(first, "-- ")
				if !strings.HasSuffix(waiting, ".nkpl") {
					t.Fatalf("a block does not start with its file's name: %s", first)
				}
				writeFile(t, waiting, match[2])
			}
			if waiting != "" {
				t.Errorf("no transcript follows %s", waiting)
			}
		})
	}
}

func TestExamples(t *testing.T) {
	t.Chdir(filepath.Join("..", ".."))
	// The refactoring has a bug on purpose. Nothing else fails, and nothing warns.
	runTranscript(t, `$ nkpl check examples
examples/refactoring.nkpl:[..]: check failed: [..]
[..] check old_paths ≡ new_paths
...
[..] passed, 1 failed
$ echo $?
1`)
}
