// Package archtest holds the code to the rules in docs/architecture.md.
package archtest

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

var loadOnce = sync.OnceValues(func() ([]*packages.Package, error) {
	mode := packages.NeedName | packages.NeedImports | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	return packages.Load(&packages.Config{Mode: mode, Dir: "../.."}, "./...")
})

// load returns the module's packages, without their tests.
func load(t *testing.T) []*packages.Package {
	all, err := loadOnce()
	if err != nil || packages.PrintErrors(all) > 0 || len(all) == 0 {
		t.Fatalf("cannot load the packages: %v", err)
	}
	return all
}

// topFolder returns "lsp" for "nkpl/lsp/x", and "" for a package of another module.
func topFolder(path string) string {
	if rest, ok := strings.CutPrefix(path, "nkpl/"); ok {
		top, _, _ := strings.Cut(rest, "/")
		return top
	}
	return ""
}

func TestImportsPointOneWay(t *testing.T) {
	mayImport := map[string][]string{
		"cmd":      {"lsp", "analysis", "syntax", "internal"},
		"lsp":      {"analysis", "syntax", "internal"},
		"analysis": {"syntax", "engine", "internal"},
		"syntax":   {"internal"},
		"engine":   {},
		"internal": {"syntax"},
	}
	for _, p := range load(t) {
		from := topFolder(p.PkgPath)
		if _, ok := mayImport[from]; !ok {
			t.Errorf("%s is outside the layout", p.PkgPath)
		}
		for path := range p.Imports {
			if to := topFolder(path); to != "" && to != from && !slices.Contains(mayImport[from], to) {
				t.Errorf("%s imports %s", p.PkgPath, path)
			}
		}
	}
}

func TestOnlyLoweringKnowsTheConstructs(t *testing.T) {
	// core shares the parser's nodes. programtest writes for the reference
	// interpreter, whose expressions have the parser's kinds.
	allowed := []string{"lower", "core", "programtest"}
	for _, p := range load(t) {
		if !strings.HasPrefix(p.PkgPath, "nkpl/analysis/internal/") || slices.Contains(allowed, p.Name) {
			continue
		}
		for expr, info := range p.TypesInfo.Types {
			if name := info.Type.String(); name == "nkpl/syntax.Op" || name == "nkpl/syntax.Node" {
				t.Errorf("%v: this has the type %s; read the core form instead", p.Fset.Position(expr.Pos()), name)
			}
		}
	}
}

func TestSwitchesOverKindsFailLoudly(t *testing.T) {
	const coreOp, syntaxOp = "nkpl/analysis/internal/core.Op", "nkpl/syntax.Op"
	seen := map[string]int{}
	for _, p := range load(t) {
		for _, file := range p.Syntax {
			for node := range ast.Preorder(file) {
				s, ok := node.(*ast.SwitchStmt)
				if !ok || s.Tag == nil {
					continue
				}
				kind, at := p.TypesInfo.TypeOf(s.Tag), p.Fset.Position(s.Pos())
				if kind.String() != coreOp && kind.String() != syntaxOp {
					continue
				}
				seen[kind.String()]++
				if !hasDefaultThatPanics(s) {
					t.Errorf("%v: the switch needs a default that panics", at)
				}
				if missing := missingCases(p.TypesInfo, s); kind.String() == coreOp && len(missing) > 0 {
					t.Errorf("%v: the switch has no case for %s", at, strings.Join(missing, ", "))
				}
			}
		}
	}
	if seen[coreOp] == 0 || seen[syntaxOp] == 0 {
		t.Errorf("only these switches were found: %v", seen)
	}
}

func hasDefaultThatPanics(s *ast.SwitchStmt) bool {
	return slices.ContainsFunc(s.Body.List, func(stmt ast.Stmt) bool {
		clause := stmt.(*ast.CaseClause)
		if clause.List != nil || len(clause.Body) != 1 {
			return false
		}
		call, ok := clause.Body[0].(*ast.ExprStmt)
		return ok && strings.HasPrefix(types.ExprString(call.X), "panic(")
	})
}

// missingCases returns the exported constants of a switch's type that it has no case for.
func missingCases(info *types.Info, s *ast.SwitchStmt) (missing []string) {
	listed := map[string]bool{}
	for _, clause := range s.Body.List {
		for _, value := range clause.(*ast.CaseClause).List {
			if constant := info.Types[value].Value; constant != nil {
				listed[constant.String()] = true
			}
		}
	}
	kind := info.TypeOf(s.Tag).(*types.Named)
	scope := kind.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && c.Exported() && c.Type() == kind && !listed[c.Val().String()] {
			missing = append(missing, name)
		}
	}
	return missing
}
