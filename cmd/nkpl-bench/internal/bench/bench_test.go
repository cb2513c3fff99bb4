package bench

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"nkpl/internal/testenv"
)

const logVariable = "NKPL_BENCH_TEST_LOG"

func TestMain(m *testing.M) {
	ServeLaunch()
	if log := os.Getenv(logVariable); log != "" {
		os.Exit(actAsVerifier(log, os.Args[1:]))
	}
	testenv.Main(m)
}

// actAsVerifier stands in for both nkpl and the peer. It logs its arguments,
// and does what the first line of its file says.
func actAsVerifier(log string, args []string) int {
	command := strings.Join(args[:len(args)-1], " ")
	before, _ := os.ReadFile(log)
	text, err := os.ReadFile(args[len(args)-1])
	if err != nil || os.WriteFile(log, fmt.Appendln(before, command), 0o600) != nil {
		return 2
	}
	switch first, _, _ := strings.Cut(string(text), "\n"); first {
	case "-- " + command + " fails":
		fmt.Println("\x1b[31mno good")
		return 1
	case "-- " + command + " hits a limit":
		return exitLimit
	case "-- " + command + " hangs":
		time.Sleep(time.Hour)
	case "-- " + command + " is silent":
		return 0
	case "-- " + command + " is large":
		runtime.KeepAlive(bytes.Repeat([]byte{1}, 200e6))
	}
	fmt.Printf("Execution time of a.nkpl: %d,50 s \n", bytes.Count(before, []byte("\n")))
	return 0
}

type fixture struct {
	Benchmark
	out strings.Builder
	log string
}

func newFixture(t *testing.T) *fixture {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	f := &fixture{log: filepath.Join(t.TempDir(), "log")}
	f.Benchmark = Benchmark{
		Binary: self, Peer: []string{self, "peer"}, PeerTime: regexp.MustCompile(KATchTime),
		Runs: 1, Scratch: t.TempDir(), Out: &f.out,
	}
	t.Setenv(logVariable, f.log)
	// The race detector otherwise waits a second as each process exits.
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	return f
}

func (f *fixture) commands() []string {
	log, _ := os.ReadFile(f.log)
	return strings.Split(strings.TrimSpace(string(log)), "\n")
}

// cell returns the text under a heading in a row of the table, counted from 0.
func (f *fixture) cell(row int, heading string) string {
	lines := strings.Split(f.out.String(), "\n")
	split := func(line string) []string { return strings.Split(strings.Trim(line, "| "), " | ") }
	return split(lines[row+2])[slices.Index(split(lines[0]), heading)]
}

func writeFile(t *testing.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func workload(t *testing.T, text string) []Workload {
	return []Workload{{Name: "a|b\n<i>", path: writeFile(t, t.TempDir(), "a.nkpl", text)}}
}

func TestCompareTakesTurnsAndMedians(t *testing.T) {
	f := newFixture(t)
	f.Runs = 3
	if err := f.Compare(t.Context(), workload(t, "")); err != nil {
		t.Fatal(err)
	}
	if got, want := f.commands(), slices.Repeat([]string{"check", "peer"}, 3); !slices.Equal(got, want) {
		t.Errorf("ran %q, want %q", got, want)
	}
	// The peer printed 1.5, 3.5 and 5.5 seconds.
	if f.cell(0, "Peer's time") != "3.50 s" || f.cell(0, "Workload") != `a\|b \<i\>` {
		t.Errorf("got\n%s", &f.out)
	}
}

func TestUnsuccessfulRunsAreNotReported(t *testing.T) {
	for text, want := range map[string]string{
		"-- check fails":        "exit status 1\n   [31mno good",
		"-- check hits a limit": "exit status 3",
		"-- check hangs":        "still running after 50ms",
		"-- peer fails":         "exit status 1",
		"-- peer is silent":     "printed no time",
	} {
		f := newFixture(t)
		if strings.HasSuffix(text, "hangs") {
			f.Timeout = 50 * time.Millisecond
		}
		if err := f.Compare(t.Context(), workload(t, text)); err == nil || !strings.Contains(err.Error(), want) || f.out.Len() > 0 {
			t.Errorf("%s: got error %v and table %q, want %q", text, err, &f.out, want)
		}
	}
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	f := newFixture(t)
	ballast := bytes.Repeat([]byte{1}, 200e6)
	ours, peer, err := f.measure(t.Context(), workload(t, "-- peer is large")[0].path)
	runtime.KeepAlive(ballast)
	ok := 0 < ours.Peak && ours.Peak < 150e6 && peer.Peak > 200e6 && peer.Peak < 2e9
	if runtime.GOOS == "windows" {
		ok = ours.Peak == 0 && peer.Peak == 0
	}
	if err != nil || !ok {
		t.Errorf("peaks are %d and %d, error %v", ours.Peak, peer.Peak, err)
	}
}

func TestGrowthWithoutAPeer(t *testing.T) {
	f := newFixture(t)
	f.Peer = nil
	if err := f.Growth(t.Context(), []Workload{grid(2, onePair)}); err != nil {
		t.Fatal(err)
	}
	// 33 in the topology, 36 in the routing and 3 in the check.
	if f.cell(0, "Atoms") != "72" || strings.Contains(f.out.String(), "Peer") {
		t.Errorf("got\n%s", &f.out)
	}
}

func TestFieldOrders(t *testing.T) {
	f := newFixture(t)
	if err := f.FieldOrders(t.Context(), workload(t, "-- check --field-order a,b hits a limit\ncheck @b=1 ≢ @a=1")); err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, orders := range [][2]string{{"a,b", "b,a"}, {"f1,f2", "f2,f1"}, {"a,b", "b,a"}} {
		want = append(want, "check", "check --field-order "+orders[0], "check --field-order "+orders[1])
	}
	if got := f.commands(); !slices.Equal(got, want) {
		t.Errorf("ran %q, want %q", got, want)
	}
	if f.cell(0, "Worst time") != "hit a limit" || f.cell(2, "Copy") != "reordered" {
		t.Errorf("got\n%s", &f.out)
	}
	if err := f.FieldOrders(t.Context(), workload(t, "-- check --field-order a fails\ncheck @a=1 ≢ ⊥")); err == nil {
		t.Error("an order that changed a verdict was not reported")
	}
}

func TestBestAndWorst(t *testing.T) {
	seconds := func(times ...time.Duration) (samples []sample) {
		for _, s := range times {
			samples = append(samples, sample{Time: s * time.Second})
		}
		return samples
	}
	got := bestAndWorst(6*time.Second, []*candidate{
		{order: "slow", samples: seconds(1, 20, 30)}, {order: "quick", samples: seconds(5, 3)}, {order: "fair", samples: seconds(9)},
	})
	if want := []string{"6.00 s", "quick", "4.00 s", "slow", "20.0 s", "1.50×"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPermutations(t *testing.T) {
	distinct := map[string]bool{}
	for _, order := range permutations([]string{"a", "b", "c", "d"}) {
		distinct[strings.Join(order, "")] = true
	}
	if len(distinct) != 24 || !distinct["dbca"] {
		t.Errorf("got %v", distinct)
	}
}

func TestCopies(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "names.nkpl", "x = 1\ny = 2 -- two\n")
	p, err := readProgram(writeFile(t, dir, "main.nkpl", `import "names.nkpl"
p = @sw=x
q = @swap<--1
  ∪ @sw=y
for x ∈ 3..4 do check p ≢ q
r = @sw=x
`))
	if err != nil {
		t.Fatal(err)
	}
	want := "y = 2\nx = 1\nq = @f1<--1\n  ∪ @f2=y\np = @f2=x\nfor x ∈ 3..4 do check p ≢ q\nr = @f2=x\n"
	if got := string(p.renamed().reordered().text()); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	for text, want := range map[string]string{
		`import "bad.nkpl"`:                   "imports itself",
		`import "gone.nkpl"`:                  "gone.nkpl",
		`for i ∈ 1..2 do import "names.nkpl"`: "in a loop",
		"p = (":                               "syntax error",
	} {
		if _, err := readProgram(writeFile(t, dir, "bad.nkpl", text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestCorpusHasEveryWorkload(t *testing.T) {
	for _, w := range Corpus(testenv.Corpus(t)) {
		if _, err := os.Stat(w.path); err != nil {
			t.Error(err)
		}
	}
}
