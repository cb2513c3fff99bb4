package syntax

import (
	"fmt"
	"sort"
)

// Parse reads a whole text.
func Parse(text string) *File { return Reparse(nil, text) }

// Reparse gives the same result as Parse(text), but keeps the statements of old
// that the difference between the two texts does not touch. old may be nil.
func Reparse(old *File, text string) *File {
	if len(text) > MaxFileSize {
		return refuse(text, CodeFileTooLarge, fmt.Sprintf("the file is larger than the limit of %d MiB", MaxFileSize>>20))
	}
	if old == nil || old.Refused != nil {
		old = &File{}
	}
	if len(old.Stmts) == 0 && len(text) > partSize {
		return parseParts(text, cuts(text, partSize))
	}
	change := diff(old, text)
	file := &File{Text: text}
	p := parser{text: text}
	offset := nextCode(text, 0).Start
	// Where a statement ends depends on the first tokens of the next two.
	if kept := change.firstAfter(change.prefix) - 3; kept > 0 {
		file.Stmts = append(make([]Placed, 0, len(old.Stmts)+1), old.Stmts[:kept]...)
		offset = old.Stmts[kept].Offset
	}
	size := treeSize(file.Stmts)
	for int(offset) < len(text) && !tooMuch(len(file.Stmts), size) {
		stray := isStray(text, offset, file.Stmts)
		if tail := change.tail(offset, stray); tail != nil {
			for _, s := range tail {
				file.Stmts = append(file.Stmts, Placed{s.Stmt, s.Offset + offset - tail[0].Offset})
			}
			size += treeSize(tail)
			break
		}
		stmt, next := p.reuseOrParse(change.intact(offset, stray), offset, stray)
		file.Stmts = append(file.Stmts, Placed{stmt, offset})
		size += stmt.treeSize()
		offset = next
	}
	if tooMuch(len(file.Stmts), size) {
		return refuseTrees(text)
	}
	return file
}

// isStray reports whether the statement at offset, which follows those before,
// is indented under a loop.
func isStray(text string, offset uint32, before []Placed) bool {
	return len(before) > 0 && before[len(before)-1].looped && !isLineBreak(text[offset-1])
}

func tooMuch(statements, treeSize int) bool {
	return statements > MaxStatements || treeSize > MaxTreeSize
}

// refuseTrees has one message, since an edit and a fresh parse may meet either limit first.
func refuseTrees(text string) *File {
	return refuse(text, CodeFileTooLarge, fmt.Sprintf(
		"the file is past the limit of %d statements or %d MiB of syntax trees", MaxStatements, MaxTreeSize>>20))
}

// reuseOrParse returns the statement at offset and the offset of the next.
// intact, if not nil, was parsed from text that still stands there.
func (p *parser) reuseOrParse(intact *Stmt, offset uint32, stray bool) (*Stmt, uint32) {
	if intact != nil {
		if next := nextCode(p.text, offset+intact.Len); next.Kind == TokEnd || startsInColumn1(p.text, next) {
			return intact, next.Start
		}
	}
	stmt := p.statement(int(offset), stray)
	if intact != nil && !stmt.Broken && stmt.Len == intact.Len {
		stmt = intact
	}
	return stmt, uint32(p.start)
}

func refuse(text, code, message string) *File {
	return &File{Text: text, Refused: &Diagnostic{Code: code, Message: message}}
}

func treeSize(stmts []Placed) int {
	size := 0
	for _, s := range stmts {
		size += s.treeSize()
	}
	return size
}

// A change is how a new text differs from a parsed one.
type change struct {
	old *File
	// The texts agree before prefix, and from suffix of the new one on.
	prefix, suffix uint32
	growth         uint32 // modulo 2³², as all offsets are
}

func diff(old *File, text string) change {
	// Comparing blocks is many times faster than comparing bytes.
	a, b := old.Text, text
	for _, n := range [...]int{4096, 64, 1} {
		for len(a) >= n && len(b) >= n && a[:n] == b[:n] {
			a, b = a[n:], b[n:]
		}
	}
	prefix := len(text) - len(b)
	// The suffix may overlap the prefix: a statement inserted before one that
	// starts alike must not hide that the latter is whole.
	a, b = old.Text, text
	for _, n := range [...]int{4096, 64, 1} {
		for len(a) >= n && len(b) >= n && a[len(a)-n:] == b[len(b)-n:] {
			a, b = a[:len(a)-n], b[:len(b)-n]
		}
	}
	return change{old, uint32(prefix), uint32(len(b)), uint32(len(text) - len(old.Text))}
}

// firstAfter returns the index of the first old statement that starts after offset.
func (c change) firstAfter(offset uint32) int {
	return sort.Search(len(c.old.Stmts), func(i int) bool { return c.old.Stmts[i].Offset > offset })
}

// from returns the old statements from the one that started at offset on, if
// there is one and it was parsed in the same state.
func (c change) from(offset uint32, stray bool) []Placed {
	if i := c.firstAfter(offset) - 1; i >= 0 && c.old.Stmts[i].Offset == offset && c.old.Stmts[i].stray == stray {
		return c.old.Stmts[i:]
	}
	return nil
}

// tail returns the old statements that make up the new text from offset on, if any do.
func (c change) tail(offset uint32, stray bool) []Placed {
	if offset < c.suffix {
		return nil
	}
	return c.from(offset-c.growth, stray)
}

// intact returns the old statement at offset, if it is sound and lies before the change.
func (c change) intact(offset uint32, stray bool) *Stmt {
	if offset >= c.prefix {
		return nil
	}
	if stmts := c.from(offset, stray); stmts != nil && !stmts[0].Broken && offset+stmts[0].Len <= c.prefix {
		return stmts[0].Stmt
	}
	return nil
}
