package source

import "nkpl/syntax"

// ImportNames returns the paths that a file imports, as they are written. It
// skips an import with a syntax error.
func ImportNames(file *syntax.File) (names []string) {
	for _, stmt := range file.Stmts {
		if stmt.Kind == syntax.Import && !stmt.Broken {
			names = append(names, stmt.Name)
		}
	}
	return names
}

// ResolveAll calls [Source.Resolve] for each name, and leaves out those that fail.
func (s *Source) ResolveAll(names []string) (paths []string) {
	for _, name := range names {
		if path, err := s.Resolve(name); err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// Imports returns the canonical paths of the files that s imports.
func (s *Source) Imports() []string { return s.ResolveAll(ImportNames(s.File)) }
