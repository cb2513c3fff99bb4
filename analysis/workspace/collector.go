package workspace

import (
	"fmt"
	"slices"

	"nkpl/syntax"
)

const (
	// maxDiagnostics bounds a document's diagnostics. The most severe are kept.
	maxDiagnostics = 5000
	// maxImportDiagnostics bounds those that one import line shows.
	maxImportDiagnostics = 20
)

// A collector keeps diagnostics up to the limits, and counts the rest.
type collector struct {
	kept     []*Diagnostic
	onImport map[syntax.Span]int // how many were offered for each import statement
	leftOut  int
}

// admit reports whether there is room for one more diagnostic at a span, and counts it.
func (c *collector) admit(span syntax.Span) bool {
	if n, ok := c.onImport[span]; ok {
		if c.onImport[span]++; n >= maxImportDiagnostics {
			return false
		}
	}
	if len(c.kept) >= maxDiagnostics {
		c.leftOut++
		return false
	}
	return true
}

func (c *collector) add(diagnostics []*Diagnostic, severity syntax.Severity) {
	for _, d := range diagnostics {
		if d.Severity == severity && c.admit(d.Span) {
			c.kept = append(c.kept, d)
		}
	}
}

func (c *collector) finish() []*Diagnostic {
	notice := func(span syntax.Span, format string, args ...any) {
		c.kept = append(c.kept, &Diagnostic{Severity: syntax.Warning, Code: codeTooMany, Span: span, Message: fmt.Sprintf(format, args...)})
	}
	for span, n := range c.onImport {
		if n > maxImportDiagnostics {
			notice(span, "this import has %d more problems; `nkpl check` lists them all", n-maxImportDiagnostics)
		}
	}
	if c.leftOut > 0 {
		notice(syntax.Span{}, "%d more problems are left out, past the limit of %d; `nkpl check` lists them all", c.leftOut, maxDiagnostics)
	}
	slices.SortStableFunc(c.kept, func(a, b *Diagnostic) int { return int(a.Span.Start) - int(b.Span.Start) })
	return c.kept
}
