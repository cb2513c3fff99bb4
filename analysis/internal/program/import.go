package program

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"nkpl/analysis/source"
)

type imported struct {
	source *source.Source
	err    error
}

func (b *builder) runImport(step *Step) {
	file, ok := b.imports[step.Stmt]
	if !ok {
		var path string
		if path, file.err = step.Source().Resolve(step.Name); file.err == nil {
			file.source, file.err = b.load(path)
		}
		b.imports[step.Stmt] = file
	}
	if file.err != nil {
		b.fail(step.Site, step.NameSpan, CodeImportFailed, fmt.Sprintf("cannot import %q: %v", step.Name, file.err)+b.adviseOnPath(step))
	} else if b.mayImport(step, file.source) {
		step.Imports = &Frame{Source: file.source, Importer: step, program: b.Program}
	}
	b.Steps = append(b.Steps, step)
	if step.Imports == nil {
		step.Blocked, b.scopeUnknown = true, true
		return
	}
	b.runFile(step.Imports)
}

// adviseOnPath explains a failed import whose file is there under a name that looks
// the same. Most file systems tell an `é` from an `e` with an accent after it.
func (b *builder) adviseOnPath(step *Step) string {
	for _, form := range []norm.Form{norm.NFC, norm.NFD} {
		name := form.String(step.Name)
		if name == step.Name {
			continue
		}
		if path, err := step.Source().Resolve(name); err == nil {
			if _, err = b.load(path); err == nil {
				return fmt.Sprintf("; there is a file %+q, but this path is %+q", name, step.Name)
			}
		}
	}
	return ""
}

// mayImport reports whether a file may be imported. If the import closes a cycle or
// nests too deep, it adds an error.
func (b *builder) mayImport(step *Step, file *source.Source) bool {
	depth := 0
	for at := step; at != nil; at = at.Frame.Importer {
		depth++
		if at.Source().Path != file.Path {
			continue
		}
		cycle := []string{file.Name()}
		for member := step; len(cycle) <= depth; member = member.Frame.Importer {
			cycle = append(cycle, member.Source().Name())
		}
		slices.Reverse(cycle)
		b.fail(step.Site, step.NameSpan, CodeImportCycle, "the imports form a cycle: "+strings.Join(cycle, " → "))
		return false
	}
	if depth > MaxImportDepth {
		b.fail(step.Site, step.NameSpan, CodeLimit, fmt.Sprintf("imports nest deeper than the limit of %d", MaxImportDepth))
		return false
	}
	return true
}
