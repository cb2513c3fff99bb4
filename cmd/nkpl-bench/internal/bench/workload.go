package bench

import (
	"fmt"
	"os"
	"path/filepath"

	"nkpl/cmd/internal/gen"
)

// A Workload is a program whose checks all pass: a file, or one to generate.
type Workload struct {
	Name     string
	path     string
	generate func() (*gen.Program, error)
}

// File is the workload at path.
func File(path string) Workload { return Workload{Name: path, path: path} }

// Corpus lists the standard workloads, in a folder whose subfolder katch holds
// KATch's benchmarks.
func Corpus(dir string) []Workload {
	workloads := []Workload{
		{Name: "Kdl, one pair", path: "fig10/Kdl_reachability.nkpl"},
		{Name: "Kdl, slicing", path: "fig10/Kdl_slicing.nkpl"},
		{Name: "Kdl, all pairs in 754 checks", path: "fig09/linear-reachability/Kdl.nkpl"},
		{Name: "Cogentco, all pairs in 38,612 checks", path: "fig09/naive-reachability/Cogentco-reachability.nkpl"},
		{Name: "Stanford backbone", path: "misc/examples/nkpl_stanford/query.nkpl"},
		{Name: "inc, n=100", path: "fig11/inc/inc100.nkpl"},
		{Name: "flip, n=100", path: "fig11/flip/flip100.nkpl"},
		{Name: "nondet, n=100", path: "fig11/nondet/nondet100-swptdst.nkpl"},
	}
	for i, w := range workloads {
		workloads[i].path = filepath.Join(dir, "katch", w.path)
	}
	return workloads
}

// Generated lists workloads of the same kinds as [Corpus] that need no files.
func Generated() []Workload {
	sized := func(name string, build func(int) (*gen.Program, error)) Workload {
		return Workload{Name: name + ", n=100", generate: func() (*gen.Program, error) { return build(100) }}
	}
	return []Workload{
		grid(27, onePair), grid(27, slicing), grid(27, allPairs), grid(14, eachPair),
		fatTree(24, onePair), fatTree(24, slicing), fatTree(24, allPairs),
		sized("inc", gen.Inc), sized("flip", gen.Flip), sized("nondet", gen.Nondet),
	}
}

// Growing lists grids and fat trees from about a tenth of the 1.1 million atoms
// of Kdl, the Topology Zoo's largest network, to over ten times as many.
func Growing() []Workload {
	var workloads []Workload
	for _, q := range []query{onePair, slicing, allPairs} {
		for _, side := range []int{15, 21, 27, 37, 49} {
			workloads = append(workloads, grid(side, q))
		}
		for _, pods := range []int{14, 18, 24, 32, 44} {
			workloads = append(workloads, fatTree(pods, q))
		}
	}
	return workloads
}

type query struct {
	name   string
	checks gen.Checks
}

var (
	onePair  = query{"one pair", gen.Checks{Reachability: true}}
	slicing  = query{"slicing", gen.Checks{Slicing: true}}
	allPairs = query{"all pairs", gen.Checks{AllPairs: true}}
	eachPair = query{"each pair", gen.Checks{EachPair: true}}
)

func grid(side int, q query) Workload {
	return q.on(fmt.Sprintf("grid %dx%[1]d", side), func() (*gen.Topology, error) { return gen.Grid(side, side) })
}

func fatTree(pods int, q query) Workload {
	return q.on(fmt.Sprintf("fat tree %d", pods), func() (*gen.Topology, error) { return gen.FatTree(pods) })
}

func (q query) on(name string, topology func() (*gen.Topology, error)) Workload {
	return Workload{Name: name + ", " + q.name, generate: func() (*gen.Program, error) {
		t, err := topology()
		if err != nil {
			return nil, err
		}
		return gen.Network(t, q.checks)
	}}
}

// each calls visit with the file of each workload, and its atoms if it was
// generated. A missing file is reported before anything runs.
func (b *Benchmark) each(workloads []Workload, visit func(w Workload, path string, atoms int) error) error {
	for _, w := range workloads {
		if w.generate == nil {
			if _, err := os.Stat(w.path); err != nil {
				return err
			}
		}
	}
	for _, w := range workloads {
		path, atoms, err := w.prepare(b.Scratch)
		if err == nil {
			err = visit(w, path, atoms)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", w.Name, err)
		}
	}
	return nil
}

func (w Workload) prepare(scratch string) (path string, atoms int, err error) {
	if w.generate == nil {
		// A command cannot mistake an absolute path for a flag.
		path, err = filepath.Abs(w.path)
		return path, 0, err
	}
	program, err := w.generate()
	if err != nil {
		return "", 0, err
	}
	path = filepath.Join(scratch, "generated.nkpl")
	stats, err := program.WriteFile(path)
	return path, stats.Atoms, err
}
