package ide

import (
	"slices"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/internal/lower"
	"nkpl/analysis/internal/program"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// addValues offers the names of the values and sets that may come next. The members of
// the field's enumeration come first, then loop variables, and then the names that are
// used with the same field elsewhere.
func (c *completer) addValues(before *reader) {
	field := fieldName(c.text(), before.field)
	paired, isUsed := c.namesUsedWith(field)
	isFree := field == "" || !isUsed && c.program.Declaration(field) == nil // Any type would do.
	isBound := before.afterValues == expectDo || before.stmt.Kind == syntax.Declare
	// Whatever the field's type, an integer can be an offset or the length of a prefix.
	takesIntegers := before.parens > 0 || before.last.Kind == syntax.TokSlash
	takesSets := !takesIntegers && !isBound && before.last.Kind != syntax.TokDotDot
	c.Narrow = field != "" && before.last.Kind != syntax.TokSlash

	fieldType, loops := c.program.Type(field), before.stmt.Loops
	c.addNames(field, func(b *program.Binding, class Class) (int, bool) {
		isInteger := class == LoopVariable || b.Kind == program.Value && b.Value.Kind() == value.Integer
		var suits bool
		switch {
		case class == Policy, b.Kind == program.Set && !takesSets:
		case b.IsMember() && field != "":
			if fieldType.Class == value.Enumeration {
				return 0, c.program.BindingOn(b, field) != nil
			}
			suits = paired[b.Name]
		case class == LoopVariable:
			suits = takesIntegers || fieldType.Admits(value.Integer)
		case b.Kind == program.Invalid, isInteger && takesIntegers:
			suits = true
		case isBound:
			suits = isInteger
		default:
			suits = isFree || c.program.Suits(b, field)
		}
		switch {
		case class == LoopVariable && loopOf(loops, b.Name) >= 0:
			return 1, suits
		case class == Value && paired[b.Name]:
			return 2, suits
		}
		return 3, suits
	})
}

// namesUsedWith returns the names that meet a field, and whether any statement but the
// cursor's has the field.
func (c *completer) namesUsedWith(field string) (names map[string]bool, isUsed bool) {
	names = map[string]bool{}
	c.eachUnbrokenStmt(func(stmt *core.Stmt) {
		index := slices.Index(stmt.Fields, field)
		if index < 0 {
			return
		}
		isUsed = isUsed || stmt != lower.Stmt(c.File.Stmts[c.stmt].Stmt)
		for _, pairing := range program.Pairings(stmt) {
			if pairing.Field == index {
				names[stmt.Names[pairing.Name].Text] = true
			}
		}
	})
	scanWords(c.File, c.around(c.Span.Start, nearby), func(w word) bool {
		if w.role == valueUse && w.Start != c.Span.Start && fieldName(c.text(), w.field) == field {
			names[w.name(c.text())] = true
		}
		return true
	})
	return names, isUsed
}
