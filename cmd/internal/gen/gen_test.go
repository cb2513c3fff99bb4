package gen

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"nkpl/analysis"
	"nkpl/internal/testenv"
	"nkpl/syntax"
	"nkpl/syntax/format"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

func render(p *Program) (string, Stats) {
	var text strings.Builder
	stats := must(p.Write(&text))
	return text.String(), stats
}

var (
	usualChecks = Checks{Reachability: true, AllPairs: true, Slicing: true}
	everyCheck  = Checks{Reachability: true, AllPairs: true, EachPair: true, Slicing: true}
)

var anyLabel = rapid.OneOf(
	rapid.String(),
	rapid.SampledFrom(keywords),
	rapid.SampledFrom(ownNames),
	rapid.SampledFrom([]string{"a", "a_2", "routes_a", "part1", "node1", "Check", "δ", "x\ny = (", "x\r\u2028)", "\xff"}),
)

var anyTopology = rapid.Custom(func(t *rapid.T) *Topology {
	labels := rapid.SliceOfN(anyLabel, 1, 7).Draw(t, "labels")
	end := rapid.IntRange(0, len(labels)-1)
	link := rapid.Custom(func(t *rapid.T) Link {
		return Link{end.Draw(t, "from"), end.Draw(t, "to"), rapid.Bool().Draw(t, "one way")}
	})
	return &Topology{anyLabel.Draw(t, "title"), labels, rapid.SliceOfN(link, 0, 14).Draw(t, "links")}
})

// requireWellFormed checks that the program parses, and binds each name once before its use.
func requireWellFormed(t tester, p *Program) {
	t.Helper()
	text, stats := render(p)
	bound := map[string]bool{}
	bind := func(name string) {
		if bound[name] {
			t.Fatalf("%s is bound twice in\n%s", name, text)
		}
		bound[name] = true
	}
	atoms := 0
	for _, stmt := range syntax.Parse(text).Stmts {
		if len(stmt.Diagnostics) > 0 {
			t.Fatalf("%s in\n%s", stmt.Diagnostics[0].Message, text)
		}
		for _, loop := range stmt.Loops {
			bind(loop.Var)
		}
		for _, name := range stmt.Names {
			if !bound[name.Text] {
				t.Fatalf("%s is not bound in\n%s", name.Text, text)
			}
		}
		if stmt.Kind == syntax.Bind {
			bind(stmt.Name)
		}
		for _, node := range stmt.Nodes {
			if slices.Contains([]syntax.Op{syntax.Test, syntax.TestNot, syntax.Assign, syntax.InRange, syntax.Exists}, node.Op()) {
				atoms++
			}
		}
	}
	if atoms != stats.Atoms || int64(len(text)) != stats.Bytes {
		t.Fatalf("%d atoms in %d bytes, but the statistics are %+v", atoms, len(text), stats)
	}
}

func TestAnyNetworkIsWellFormed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		requireWellFormed(t, must(Network(anyTopology.Draw(t, "topology"), everyCheck)))
	})
}

// requirePassing checks that the program runs as many checks as it says, and that all pass.
func requirePassing(t tester, p *Program) {
	t.Helper()
	text, stats := render(p)
	checks := 0
	for result, err := range analysis.Verify(context.Background(), []analysis.File{analysis.Text("generated", text)}, analysis.Options{}) {
		if err != nil {
			t.Fatalf("%v in\n%.5000s", err, text)
		}
		if check := result.Check; check != nil {
			if checks++; check.Status != analysis.Passed {
				t.Fatalf("%s: %s in\n%.5000s", check.Place().Span.In(text), check.Status, text)
			}
		}
	}
	if checks != stats.Checks {
		t.Fatalf("%d checks, but the statistics are %+v", checks, stats)
	}
}

func TestEveryCheckPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		requirePassing(t, must(Network(anyTopology.Draw(t, "topology"), everyCheck)))
	})
	for _, n := range []int{1, 2, 5} {
		for _, p := range []*Program{
			must(Inc(n)), must(Flip(n)), must(Nondet(n)),
			must(Network(must(Grid(n, 3)), everyCheck)), must(Network(must(FatTree(2*n)), usualChecks)),
		} {
			requirePassing(t, p)
		}
	}
}

func TestProgramsAreFormatted(t *testing.T) {
	for _, p := range []*Program{
		must(Network(must(FatTree(4)), everyCheck)), must(Network(&Topology{Labels: []string{"a", "b c"}}, usualChecks)),
		must(Inc(3)), must(Flip(3)), must(Nondet(3)),
	} {
		text, _ := render(p)
		if diff := cmp.Diff(text, must(format.Text(syntax.Parse(text)))); diff != "" {
			t.Errorf("formatting changes the program (-before +after):\n%s", diff)
		}
	}
}

// distances is the Floyd–Warshall algorithm. A distance above len(t.Labels) means
// that there is no path.
func distances(t *Topology) [][]int {
	n := len(t.Labels)
	d := make([][]int, n)
	for i := range d {
		d[i] = slices.Repeat([]int{n + 1}, n)
		d[i][i] = 0
	}
	for _, link := range t.Links {
		d[link.From][link.To] = min(d[link.From][link.To], 1)
		if !link.OneWay {
			d[link.To][link.From] = d[link.From][link.To]
		}
	}
	for k := range n {
		for i := range n {
			for j := range n {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return d
}

func TestEveryHopIsOnAShortestPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		topology := anyTopology.Draw(t, "topology")
		w, d := wire(topology), distances(topology)
		for source := range w {
			ports, farthest := w.routesFrom(source)
			for destination, port := range ports {
				distance := d[source][destination]
				var ok bool
				switch {
				case distance == 0:
					ok = port == localPort
				case distance > len(w):
					ok = port == noRoute
				default:
					i := slices.IndexFunc(w[source], func(e exit) bool { return e.port == port })
					ok = i >= 0 && d[w[source][i].to][destination] == distance-1 && distance <= d[source][farthest]
				}
				if !ok {
					t.Fatalf("%d sends to %d, at distance %d, on port %d", source, destination, distance, port)
				}
			}
		}
	})
}

func TestParallelLinksAndLoopsHaveTheirOwnPorts(t *testing.T) {
	got := wire(&Topology{Labels: []string{"a", "b"}, Links: []Link{{0, 1, false}, {1, 1, false}, {1, 0, true}}})
	want := wiring{{{1, 1, 1}}, {{1, 0, 1}, {2, 1, 3}, {3, 1, 2}, {4, 0, 2}}}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(exit{})); diff != "" {
		t.Error(diff)
	}
}

func TestSwitchNames(t *testing.T) {
	var labels, want []string
	for _, pair := range [][2]string{
		{"New York", "New_York"}, {"St. John's (NL)", "St_John_s_NL"},
		{"Łódź", "Lodz"}, {"Gießen", "Giessen"}, {"Tromsø", "Tromso"},
		{"10.0.0.1", "n10_0_0_1"}, {"東京", "node6"}, {"?", "node7"},
		{"None", "None"}, {"None", "None_3"}, {"None 2", "None_2"},
		{"skip", "Skip"}, {"fortaleza", "Fortaleza"}, {"in", "in_2"}, {"india", "india"}, {"network", "network_2"},
		{strings.Repeat("x", 500), strings.Repeat("x", maxNameLength)},
	} {
		labels, want = append(labels, pair[0]), append(want, pair[1])
	}
	if diff := cmp.Diff(want, newNamer().switches(labels)); diff != "" {
		t.Error(diff)
	}
}

func TestShapes(t *testing.T) {
	for _, test := range []struct {
		topology                  *Topology
		switches, links, diameter int
	}{
		{must(Grid(1, 1)), 1, 0, 0},
		{must(Grid(3, 5)), 15, 22, 6},
		{must(FatTree(2)), 5, 4, 4},
		{must(FatTree(6)), 45, 108, 4},
	} {
		got := [3]int{len(test.topology.Labels), len(test.topology.Links), slices.Max(slices.Concat(distances(test.topology)...))}
		if want := [3]int{test.switches, test.links, test.diameter}; got != want {
			t.Errorf("%s: switches, links and diameter are %v, want %v", test.topology.Title, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	if largest := must(FatTree(MaxPods)); len(largest.Labels) > MaxSwitches || len(largest.Links) > MaxLinks {
		t.Errorf("the largest fat tree has %d switches and %d links", len(largest.Labels), len(largest.Links))
	}
	for i, test := range []struct {
		err  error
		want string
	}{
		{failure(Grid(0, 3)), "at least one row"},
		{failure(Grid(1, MaxSwitches+1)), "limit of 5000 switches"},
		{failure(Grid(math.MaxInt, math.MaxInt)), "limit of 5000 switches"},
		{failure(FatTree(5)), "even number"},
		{failure(FatTree(MaxPods + 2)), "from 2 to 62"},
		{failure(Inc(0)), "from 1 to"},
		{failure(Flip(-1)), "from 1 to"},
		{failure(Nondet(MaxSize + 1)), "from 1 to"},
		{failure(Network(&Topology{}, usualChecks)), "no switches"},
		{failure(Network(must(Grid(40, 40)), everyCheck)), "limited to 1000 switches"},
	} {
		if test.err == nil || !strings.Contains(test.err.Error(), test.want) {
			t.Errorf("case %d: got %v, want %q", i, test.err, test.want)
		}
	}
}

func TestWritingStopsAtAnError(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	for _, p := range []*Program{must(Inc(MaxSize)), must(Flip(MaxSize)), must(Network(must(Grid(70, 70)), Checks{}))} {
		if stats, err := p.Write(writer); !errors.Is(err, io.ErrClosedPipe) || stats.Atoms > 100_000 {
			t.Errorf("got %v after %d atoms", err, stats.Atoms)
		}
	}
}

func TestWriteFileCreatesAndReplaces(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.nkpl")
	for _, p := range []*Program{must(Inc(9)), must(Flip(1))} {
		must(p.WriteFile(path))
		want, _ := render(p)
		if diff := cmp.Diff(want, string(must(os.ReadFile(path)))); diff != "" {
			t.Error(diff)
		}
	}
	if entries := must(os.ReadDir(dir)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}
