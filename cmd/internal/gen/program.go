// Package gen writes NKPL programs: networks with shortest-path routing and
// checks that hold of them, and the KATch paper's combinatorial benchmarks.
//
// Each constructor rejects arguments out of range before anything is written. The
// [Program] that it returns streams its text, because routing tables grow with
// the square of a network. The text keeps to the syntax that KATch also reads.
package gen

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// A Program is an NKPL program that is ready to be written.
type Program struct {
	print func(*printer)
}

// Stats is the size of a written program.
type Stats struct {
	// Atoms counts mentions of a field: tests, assignments and a few quantifiers.
	Atoms int
	// Checks counts a check in a loop once for each iteration.
	Checks int
	Bytes  int64
}

// Write writes the program's text, which is the same every time.
func (p *Program) Write(w io.Writer) (Stats, error) {
	out := &printer{w: bufio.NewWriterSize(w, 1<<16)}
	p.print(out)
	return out.stats, out.w.Flush()
}

const (
	union    = "∪"
	sequence = "⋅"
)

type printer struct {
	w     *bufio.Writer
	stats Stats
	// failed lets long loops stop early. The error itself comes from Flush.
	failed bool
}

func (p *printer) text(s string) {
	p.stats.Bytes += int64(len(s))
	if _, err := p.w.WriteString(s); err != nil {
		p.failed = true
	}
}

func (p *printer) line(format string, args ...any) {
	code := fmt.Sprintf(format, args...)
	p.stats.Atoms += strings.Count(code, "@")
	p.text(code)
	p.text("\n")
}

func (p *printer) check(format string, args ...any) {
	p.stats.Checks++
	p.line("check "+format, args...)
}

func (p *printer) comment(format string, args ...any) {
	p.text("-- " + fmt.Sprintf(format, args...) + "\n")
}

// section starts a new paragraph with a comment.
func (p *printer) section(format string, args ...any) {
	p.text("\n")
	p.comment(format, args...)
}

// define binds name to count operands joined by op, one to a line. There must
// be at least one.
func (p *printer) define(name, op string, count int, operand func(i int) string) {
	p.line("%s = %s", name, operand(0))
	for i := 1; i < count && !p.failed; i++ {
		p.line("  %s %s", op, operand(i))
	}
}
