package batch

import "nkpl/analysis/program"

// Roots returns those of some canonical paths that none of the others imports,
// directly or not. Of files that only import each other it keeps one, so that
// their cycle is reported. The order stays as it is.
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
			// What a cycle imports is left to the cycle.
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

// importsOf leaves it to [Run] to report what cannot be read.
func importsOf(path string, load program.Loader) []string {
	src, err := load(path)
	if err != nil {
		return nil
	}
	return src.Imports()
}
