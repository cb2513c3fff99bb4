package batch

import "nkpl/analysis/internal/program"

// Roots takes canonical paths, and returns those that none of the others imports,
// directly or indirectly, in the same order. If some files are imported only by
// each other, it keeps one of them, so that their cycle is reported.
func Roots(paths []string, load program.Loader) []string {
	imports := map[string][]string{}
	var mark func(path string, marked map[string]bool)
	markImports := func(path string, marked map[string]bool) {
		if _, ok := imports[path]; !ok {
			imports[path] = importsOf(path, load)
		}
		for _, imported := range imports[path] {
			mark(imported, marked)
		}
	}
	mark = func(path string, marked map[string]bool) {
		if !marked[path] {
			marked[path] = true
			markImports(path, marked)
		}
	}

	isImported, isRun := map[string]bool{}, map[string]bool{}
	for _, path := range paths {
		markImports(path, isImported)
	}
	for _, path := range paths {
		if !isImported[path] {
			mark(path, isRun)
		}
	}
	var roots []string
	for _, path := range paths {
		if isImported[path] {
			// An imported file is a root only if no root runs it and it is part of a
			// cycle. A file that a cycle merely imports will be run by that cycle.
			reached := map[string]bool{}
			if isRun[path] {
				continue
			}
			if markImports(path, reached); !reached[path] {
				continue
			}
			mark(path, isRun)
		}
		roots = append(roots, path)
	}
	return roots
}

// importsOf returns nothing for a file that cannot be read. [Run] reports that.
func importsOf(path string, load program.Loader) []string {
	src, err := load(path)
	if err != nil {
		return nil
	}
	return src.Imports()
}
