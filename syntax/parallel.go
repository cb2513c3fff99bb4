package syntax

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// A statement in column 1 ends the one before it and depends on none, so a text
// can be cut there and its parts parsed side by side.

const (
	partSize = 64 << 10
	// maxAtOnce bounds the text being parsed side by side, since a tree counts
	// towards [MaxTreeSize] only once it is made.
	maxAtOnce = 32 << 20
)

// cuts returns the offsets of the first statement, of others at least gap bytes
// apart, and of the text's end.
func cuts(text string, gap int) []uint32 {
	offsets := []uint32{nextCode(text, 0).Start}
	for i := int(offsets[0]) + gap; i < len(text); {
		t := nextCode(text, uint32(lineEnd(text, i)))
		if i = int(t.Start); t.Kind != TokEnd && startsInColumn1(text, t) {
			offsets = append(offsets, t.Start)
			i += gap
		}
	}
	return append(offsets, uint32(len(text)))
}

// parseParts parses the text between each cut and the next, on all cores.
func parseParts(text string, cuts []uint32) *File {
	parts := make([][]Placed, len(cuts)-1)
	longest := 1
	for i := range parts {
		longest = max(longest, int(cuts[i+1]-cuts[i]))
	}
	var taken, size, count atomic.Int64
	full := func() bool { return tooMuch(int(count.Load()), int(size.Load())) }
	onCores(min(len(parts), max(maxAtOnce/longest, 1)), func() {
		p := parser{text: text}
		for i := int(taken.Add(1)) - 1; i < len(parts) && !full(); i = int(taken.Add(1)) - 1 {
			var stmts []Placed
			bytes := 0
			for offset := cuts[i]; offset < cuts[i+1]; offset = uint32(p.start) {
				if tooMuch(int(count.Load())+len(stmts), int(size.Load())+bytes) {
					break
				}
				stmt := p.statement(int(offset), isStray(text, offset, stmts))
				stmts, bytes = append(stmts, Placed{stmt, offset}), bytes+stmt.treeSize()
			}
			parts[i] = stmts
			count.Add(int64(len(stmts)))
			size.Add(int64(bytes))
		}
	})
	if full() {
		return refuseTrees(text)
	}
	return &File{Text: text, Stmts: slices.Concat(parts...)}
}

// onCores runs up to n calls of work at once. A panic in one reaches the
// caller, as it would from a plain call.
func onCores(n int, work func()) {
	var group sync.WaitGroup
	var failure atomic.Pointer[any]
	defer func() {
		if group.Wait(); failure.Load() != nil {
			panic(*failure.Load())
		}
	}()
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		group.Go(func() {
			defer func() {
				if r := recover(); r != nil {
					failure.Store(&r)
				}
			}()
			work()
		})
	}
	work()
}
