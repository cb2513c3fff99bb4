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

	// current is the comment or path that the cursor is in, if any.
	var before recent
	var current word
	window := syntax.Span{Start: d.around(c.Span.Start, nearby/8).Start, End: offset}
	if c.stmt >= 0 {
		window.Start = max(window.Start, d.File.Stmts[c.stmt].Offset)
	}
	d.words(window, func(w word) bool {
		if w.Start < offset && (w.Kind == syntax.TokComment && offset <= w.End || w.Kind == syntax.TokString && inPath(d.text(), w, offset)) {
			current = w
		} else if w.End <= c.Span.Start {
			before.push(w)
		}
		return true
	})

	switch lead := d.text()[:c.Span.Start]; {
	case current.Kind == syntax.TokString:
		if before.next() == expectPath {
			c.addPaths(current)
		}
	case strings.HasSuffix(lead, `\`) && c.addSymbols():
	case current.Kind == syntax.TokComment:
	case isNumber(c.Span.In(d.text())): // `@sw=1` is not the start of `@sw=N1`
	case strings.HasSuffix(lead, "@"):
		c.addFields("")
	case c.startsStatement():
		c.addStatements()
	default:
		c.addExpected(&before)
	}
	return c.finish()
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

func (c *completer) addExpected(before *recent) {
	switch before.next() {
	case expectStatement:
		c.addStatements()
	case expectOperand:
		// `a = b` and `print b` take values too.
		takesValue := before[0].Kind == syntax.TokEquals || before[0].Kind == syntax.TokPrint
		c.addNames(func(_ string, class Class) (int, bool) {
			if class == Policy {
				return 0, true
			}
			return 3, takesValue
		})
		c.addOperands()
		c.addFields("@")
	case expectValue:
		c.addValues(before.field(c.text()))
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
func (c *completer) addNames(choose func(name string, class Class) (group int, ok bool)) {
	stmt, step := c.File.Stmts[c.stmt], c.firstSteps()[c.stmt]
	offered := map[string]bool{}
	offer := func(name, detail string, class Class) {
		if group, ok := choose(name, class); ok && !offered[name] {
			c.Items = append(c.Items, Item{Label: name, Text: name, Detail: detail, Class: class, group: group})
		}
		offered[name] = true
	}
	for _, loop := range stmt.Loops[:c.visibleLoops(stmt)] {
		offer(loop.Var, "loop variable", LoopVariable)
	}
	if step == nil {
		return
	}
	for _, binding := range c.program.Scope(step.Order) {
		if _, ok := match(binding.Name, c.Span.In(c.text())); !ok {
			continue
		}
		switch class := classOf(binding); {
		case class == LoopVariable:
			if binding.Site.Source().Path != c.Path || binding.Site.Index < c.stmt {
				offer(binding.Name, "loop variable", class)
			}
		case binding.Kind == program.Value:
			offer(binding.Name, binding.Value.String(), class)
		default:
			offer(binding.Name, boundText(binding.Site.Source().File.Text, binding.Site.Parsed()), class)
		}
	}
}

// visibleLoops counts the loops whose `do` comes before the cursor.
func (c *completer) visibleLoops(stmt syntax.Placed) int {
	part := partAt(stmt, c.Span.Start)
	if part > 0 && part == len(stmt.Loops) && stmt.Body == stmt.Len {
		return part - 1 // the last header is unfinished
	}
	return part
}

// addValues offers the names of values. Loop variables come first, and then the
// names that are used with the same field elsewhere.
func (c *completer) addValues(field string) {
	c.Narrow = field != ""
	paired := map[string]bool{}
	c.eachUnbrokenStmt(func(stmt *core.Stmt) {
		if index := slices.Index(stmt.Fields, strings.TrimPrefix(field, "@")); index >= 0 {
			for _, pairing := range program.Pairings(stmt) {
				if pairing.Field == index {
					paired[stmt.Names[pairing.Name].Text] = true
				}
			}
		}
	})
	var before recent
	c.words(c.around(c.Span.Start, nearby), func(w word) bool {
		if w.role == valueUse && w.Start != c.Span.Start && before.field(c.text()) == field {
			paired[w.name(c.text())] = true
		}
		before.push(w)
		return true
	})
	loops := c.File.Stmts[c.stmt].Loops
	c.addNames(func(name string, class Class) (int, bool) {
		switch {
		case class == LoopVariable && loopOf(loops, name) >= 0:
			return 0, true
		case class == Value && paired[name]:
			return 1, true
		}
		return 2, class != Policy
	})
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
		c.Items = append(c.Items, Item{Label: sigil + field, Text: sigil + field, Class: Field, group: 1})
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
