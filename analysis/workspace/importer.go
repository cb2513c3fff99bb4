package workspace

import (
	"context"
	"slices"

	"nkpl/analysis/internal/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// analysisFor returns the analysis to show for a source: that of its own program,
// or that of an importer which binds the names that the source lacks.
func (s *Snapshot) analysisFor(ctx context.Context, src *source.Source) (*analysis, error) {
	own, err := s.analyse(ctx, src, src)
	if err != nil {
		return nil, err
	}
	if lacksNames(own.plan.Program) {
		return s.inImporter(ctx, own)
	}
	// A statement with a syntax error reports no undefined names. A half-typed table
	// still needs its importer's names, for completion, so look at its words.
	names := unboundInBroken(own.plan.Program)
	if len(names) == 0 {
		return own, nil
	}
	importer, err := s.inImporter(ctx, own)
	if err != nil {
		return nil, err
	}
	p := importer.plan.Program
	if at := frameOf(p, src).Importer; at != nil && slices.ContainsFunc(names, func(name string) bool { return p.Lookup(name, at.Order) != nil }) {
		return importer, nil
	}
	return own, nil
}

// unboundInBroken returns the names in the root's broken statements that the program
// never binds. It reads only a limited number of tokens.
func unboundInBroken(p *program.Program) (names []string) {
	const maxTokens = 2000
	file, read := p.Root.Source.File, 0
	for _, stmt := range file.Stmts {
		if !stmt.Broken {
			continue
		}
		for token := range syntax.Tokens(file.Text[:stmt.Offset+stmt.Len], stmt.Offset) {
			if read++; read > maxTokens {
				return names
			}
			if word := token.In(file.Text); token.Kind == syntax.TokName && p.Lookup(word, len(p.Steps)) == nil {
				names = append(names, word)
			}
		}
	}
	return names
}

func lacksNames(p *program.Program) bool {
	return slices.ContainsFunc(p.Problems, func(problem program.Problem) bool { return problem.Code == program.CodeUndefinedName })
}

func frameOf(p *program.Program, src *source.Source) *program.Frame {
	if i := slices.IndexFunc(p.Frames, func(f *program.Frame) bool { return f.Source == src }); i >= 0 {
		return p.Frames[i]
	}
	return nil
}

// inImporter returns the analysis of the first file that imports a's root. If that
// lacks names too, it goes on to that file's first importer, and so on.
func (s *Snapshot) inImporter(ctx context.Context, a *analysis) (*analysis, error) {
	src := a.root
	tried := map[string]bool{src.Path: true}
	for candidates := s.importers(src.Path); len(candidates) > 0; {
		path := candidates[0]
		candidates = candidates[1:]
		root, err := s.load(path)
		if err != nil || tried[path] {
			continue
		}
		tried[path] = true
		importer, err := s.analyse(ctx, root, src)
		if err != nil {
			return nil, err
		}
		if frameOf(importer.plan.Program, src) == nil {
			continue
		}
		if a = importer; !lacksNames(a.plan.Program) {
			break
		}
		candidates = s.importers(path)
	}
	return a, nil
}
