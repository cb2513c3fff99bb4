package workspace

import (
	"context"
	"slices"

	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// inContext returns the analysis in which a source is read.
func (s *Snapshot) inContext(ctx context.Context, src *source.Source) (*analysis, error) {
	own, err := s.analyse(ctx, src, src)
	if err != nil {
		return nil, err
	}
	if lacksNames(own.plan.Program) {
		return s.inImporter(ctx, own)
	}
	// A table that is half typed has no names that could be undefined, yet it must
	// keep its importer's, for completion.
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

// unboundInBroken returns the first few words of the root's broken statements
// that the program never binds.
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

// inImporter climbs from a file to its first importer, for as long as names are lacking.
func (s *Snapshot) inImporter(ctx context.Context, a *analysis) (*analysis, error) {
	src := a.root
	tried := map[string]bool{src.Path: true}
	for candidates := s.Importers(src.Path); len(candidates) > 0; {
		path := candidates[0]
		candidates = candidates[1:]
		root, err := s.Load(path)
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
		candidates = s.Importers(path)
	}
	return a, nil
}
