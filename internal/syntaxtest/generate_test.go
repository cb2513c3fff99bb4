package syntaxtest_test

import (
	"fmt"
	"go/constant"
	"go/types"
	"slices"
	"testing"

	"golang.org/x/tools/go/packages"

	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// A drawn set has each kind that was met, as its type and its number, and each token's text.
type drawn map[string]bool

func (d drawn) add(kind any) { d[fmt.Sprintf("%T %[1]d", kind)] = true }

func (d drawn) addAllOf(text string) {
	for token := range syntax.Tokens(text, 0) {
		d.add(token.Kind)
		d[token.In(text)] = true
	}
	for _, s := range syntax.Parse(text).Stmts {
		d.add(s.Kind)
		if s.Kind == syntax.Check {
			d.add(s.Relation)
		}
		for _, node := range s.Nodes {
			d.add(node.Op())
		}
		for _, node := range s.ValueNodes {
			d.add(node.Op)
		}
		if len(s.Numbers) > 0 {
			d.add(value.Integer)
		}
		for _, literal := range s.Literals {
			d.add(literal.Kind())
		}
		if s.Declaration != nil {
			d.add(s.Declaration.Class)
		}
		d["several fields"] = d["several fields"] || len(s.ListedQuantifiers) > 0
		d[fmt.Sprint(len(s.Loops), " loops")] = true
		d["conflict"] = d["conflict"] || s.Conflict
	}
}

// TestEveryConstructIsDrawn reads the kinds from the parser's source, so a new one
// fails it until the generator draws that too.
func TestEveryConstructIsDrawn(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes}, "nkpl/syntax", "nkpl/syntax/value")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load the parser: %v", err)
	}
	sound, broken := drawn{}, drawn{}
	sound.add(syntax.TokEnd) // Every text has an end, though Tokens does not yield it.
	for seed := range 1000 {
		sound.addAllOf(syntaxtest.Program().Example(seed))
		broken.addAllOf(syntaxtest.HalfTyped().Example(seed))
	}

	kinds := map[string]int{
		"syntax.TokenKind": 0, "syntax.Op": 0, "syntax.StmtKind": 0, "syntax.Relation": 0, "syntax.ValueOp": 0, "value.Class": 0, "value.Kind": 0,
	}
	var objects []types.Object
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			objects = append(objects, pkg.Types.Scope().Lookup(name))
		}
	}
	for _, object := range objects {
		c, ok := object.(*types.Const)
		if !ok || !c.Exported() {
			continue
		}
		enumeration := types.TypeString(c.Type(), (*types.Package).Name)
		if _, ok := kinds[enumeration]; !ok {
			continue
		}
		kinds[enumeration]++
		seen := sound
		if slices.Contains([]string{"TokInvalid", "TokAt", "Unknown", "Untyped"}, c.Name()) {
			seen = broken
		}
		number, _ := constant.Int64Val(c.Val())
		if !seen[fmt.Sprint(enumeration, " ", number)] {
			t.Errorf("%s is never drawn", c)
		}
		if enumeration == "syntax.TokenKind" {
			for _, spelling := range syntax.TokenKind(number).Spelling().All() {
				if !sound[spelling] {
					t.Errorf("the spelling %s is never drawn", spelling)
				}
			}
		}
	}
	for enumeration, count := range kinds {
		if count == 0 {
			t.Errorf("the parser has no constants of the type %s", enumeration)
		}
	}
	if !sound["2 loops"] || !sound["several fields"] || !broken["conflict"] {
		t.Error("a nested loop, a quantifier over several fields or a merge conflict is never drawn")
	}
}
