package ide

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
)

// Completions are what may be typed at a cursor.
type Completions struct {
	// Span is the text before the cursor that an item replaces.
	Span  syntax.Span
	Items []Item // the best first
	// Truncated means that a limit left some items out.
	Truncated bool
	// Narrow means that only a field, a value, a path or a symbol can follow. Such
	// a list is worth showing even if the user has not asked for it.
	Narrow bool
}

// An Item is one completion.
type Item struct {
	Label, Detail string
	Class         Class
	// Text is what to insert. A Snippet's has placeholders like ${1:name}.
	Text string

	group int // lower groups come first
}

// A completer gathers the completions at one cursor.
type completer struct {
	Document
	Completions
	stmt int // the statement that the cursor continues, or -1
}

// nearby is how far from the cursor half-typed statements are searched for
// fields and values.
const nearby = 32 << 10

// Complete returns the completions at offset.
func (d Document) Complete(ctx context.Context, offset uint32) Completions {
	if d.File.Refused != nil {
		return Completions{}
	}
	d.program = d.widestProgram(ctx)
	c := completer{Document: d}
	c.Span = syntax.Span{Start: nameStart(d.text(), offset), End: offset}
	c.stmt = stmtBefore(d.File, c.Span.Start)

	before, current := c.readToCursor()
	switch lead := d.text()[:c.Span.Start]; {
	case current.Kind == syntax.TokString:
		if before.next == expectPath {
			c.addPaths(current)
		}
	case strings.HasSuffix(lead, `\`) && c.addSymbols():
	case current.Kind == syntax.TokComment, current.Kind == syntax.TokAddress:
	case isNumber(c.Span.In(d.text())): // `@sw=1` is not the start of `@sw=N1`
	case strings.HasSuffix(lead, "@"):
		c.addFields("")
	case c.startsStatement():
		c.addStatements()
	default:
		c.addExpected(before)
	}
	return c.finish()
}

// readToCursor returns a reader that has read what comes before the text to replace. It
// also returns the comment, string or address that the cursor is in, if any.
func (c *completer) readToCursor() (before *reader, current word) {
	before, cursor := &reader{text: c.text()}, c.Span.End
	var start uint32
	if c.stmt >= 0 {
		before.stmt = c.File.Stmts[c.stmt]
		start = resumePoint(c.text(), before.stmt, c.Span.Start)
	}
	for token := range syntax.Tokens(c.text(), start) {
		if token.Start >= cursor {
			break
		}
		isOpenEnded := token.Kind == syntax.TokComment || token.Kind == syntax.TokAddress
		if w := (word{Token: token}); isOpenEnded && cursor <= w.End || w.Kind == syntax.TokString && inPath(c.text(), w, cursor) {
			current = w
		} else if w.End <= c.Span.Start {
			before.read(token)
		}
	}
	return before, current
}

// nameStart returns where the name or number that ends at offset starts.
func nameStart(text string, offset uint32) uint32 {
	const longest = 256
	start := offset
	for start > 0 && offset-start < longest {
		r, size := utf8.DecodeLastRuneInString(text[:start])
		if !syntax.IsFieldName("a"+string(r)) || r == '\u0338' { // That mark can be the second half of a `≠`.
			break
		}
		start -= uint32(size)
	}
	return start
}

func isNumber(typed string) bool { return typed != "" && '0' <= typed[0] && typed[0] <= '9' }

func (c *completer) startsStatement() bool {
	if c.stmt < 0 || c.Mapper.Line(c.line(c.Span.Start)).Start == c.Span.Start {
		return true
	}
	return c.stmt+1 < len(c.File.Stmts) && c.File.Stmts[c.stmt+1].Offset == c.Span.Start
}

func (c *completer) addExpected(before *reader) {
	switch before.next {
	case expectStatement:
		c.addStatements()
	case expectOperand:
		c.addNames("", func(_ *program.Binding, class Class) (int, bool) {
			if class == Policy {
				return 0, true
			}
			return 3, before.mayBeValues
		})
		c.addOperands()
		c.addFields("@")
	case expectValue:
		c.addValues(before)
	case expectType:
		c.addTypes()
	case expectField:
		c.addFields("@")
	case expectPath:
		c.addPaths(word{})
	case expectOperator:
		c.addKeywords(0, "intersect", "xor")
	case expectLoopIn, expectFieldOperator:
		c.addKeywords(0, "in")
	case expectDo:
		c.addKeywords(0, "do")
	}
}

// addNames offers each name in scope that choose accepts, in the group that it gives.
// field is the one that the name would meet, or "".
func (c *completer) addNames(field string, choose func(b *program.Binding, class Class) (group int, ok bool)) {
	stmt, step := c.File.Stmts[c.stmt], c.firstSteps()[c.stmt]
	offered := map[string]bool{}
	offer := func(b *program.Binding, class Class) {
		if group, ok := choose(b, class); ok && !offered[b.Name] {
			c.Items = append(c.Items, Item{Label: b.Name, Text: b.Name, Detail: c.detail(b, field), Class: class, group: group})
		}
		offered[b.Name] = true
	}
	for _, loop := range stmt.Loops[:c.visibleLoops(stmt)] {
		offer(&program.Binding{Name: loop.Var}, LoopVariable)
	}
	if step == nil {
		return
	}
	for _, binding := range c.program.Scope(step.Order) {
		if _, ok := match(binding.Name, c.Span.In(c.text())); !ok {
			continue
		}
		if class := classOf(binding); class != LoopVariable || binding.Site.Source().Path != c.Path || binding.Site.Index < c.stmt {
			offer(binding, class)
		}
	}
}

// detail says briefly what a name means on a field.
func (c *completer) detail(b *program.Binding, field string) string {
	if b.Step == nil {
		return "loop variable"
	}
	if meaning := c.program.BindingOn(b, field); meaning != nil && meaning.Kind == program.Value {
		return meaning.Value.String()
	}
	return boundText(b.Site.Source().File.Text, b.Site.Parsed())
}

// visibleLoops counts the loops whose `do` comes before the cursor.
func (c *completer) visibleLoops(stmt syntax.Placed) int {
	part := partAt(stmt, c.Span.Start)
	if part > 0 && part == len(stmt.Loops) && stmt.Body == stmt.Len {
		return part - 1 // the last header is unfinished
	}
	return part
}

func (c *completer) addFields(sigil string) {
	fields := map[string]bool{}
	c.eachUnbrokenStmt(func(stmt *core.Stmt) {
		// The cursor's own statement may hold the half-typed field.
		if stmt != lower.Stmt(c.File.Stmts[c.stmt].Stmt) {
			for _, field := range stmt.Fields {
				fields[field] = true
			}
		}
	})
	c.words(c.around(c.Span.Start, nearby), func(w word) bool {
		if w.Kind == syntax.TokField && w.Start+1 != c.Span.Start {
			fields[w.name(c.text())[1:]] = true
		}
		return true
	})
	c.Narrow = len(c.Items) == 0
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		item := Item{Label: sigil + field, Text: sigil + field, Class: Field, group: 1}
		if declaration := c.program.Declaration(field); declaration != nil {
			item.Detail = declaration.TypeText()
		}
		c.Items = append(c.Items, item)
	}
}

func (c *completer) eachUnbrokenStmt(visit func(*core.Stmt)) {
	var last *core.Stmt
	eachStep(c.program, func(step *program.Step) {
		if step.Stmt != last && !step.Broken {
			visit(step.Stmt)
		}
		last = step.Stmt
	})
}

// finish keeps the items that match what is typed, and orders them.
func (c *completer) finish() Completions {
	typed := c.Span.In(c.text())
	ranks := map[string]int{}
	c.Items = slices.DeleteFunc(c.Items, func(item Item) bool {
		rank, ok := match(item.Label, typed)
		ranks[item.Label] = rank
		return !ok
	})
	slices.SortStableFunc(c.Items, func(a, b Item) int {
		return cmp.Or(cmp.Compare(ranks[a.Label], ranks[b.Label]), cmp.Compare(a.group, b.group))
	})
	if c.Truncated = len(c.Items) > maxCompletions; c.Truncated {
		c.Items = c.Items[:maxCompletions]
	}
	return c.Completions
}
