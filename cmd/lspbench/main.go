// Command lspbench measures a built `nkpl lsp` through the protocol, as an
// editor sees it, and prints a Markdown table. It needs Linux's /proc.
//
//	go build ./cmd/nkpl && go run ./cmd/lspbench -nkpl ./nkpl -corpus CORPUS
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A bench is one run of the measurements.
type bench struct {
	binary, corpus string
	samples        int
}

// A row is one line of the table.
type row struct{ median, p95 string }

var measurements = []struct {
	name    string
	measure func(*bench) row
}{
	{"Edit a check on Cogentco → new verdict", (*bench).editCogentcoCheck},
	{"Edit a check on Kdl → new verdict", (*bench).editKdlCheck},
	{"Edit one route in Cogentco's open routing file → the importer's verdict", (*bench).editRoute},
	{"Keystroke → syntax diagnostics, in a 5,000-line file", (*bench).keystroke},
	{"Edit → obsolete work has stopped", (*bench).stopWork},
	{"Hover while slow checks fill every core", (*bench).hoverWhileBusy},
	{"Hover inside one of those slow checks", (*bench).hoverInSlowCheck},
	{"Resident memory after 1,000 edits", func(b *bench) row { return b.memory(1000) }},
	{"Resident memory after 10,000 edits", func(b *bench) row { return b.memory(10_000) }},
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("lspbench: ")
	var b bench
	flag.StringVar(&b.binary, "nkpl", "nkpl", "the binary to measure")
	flag.StringVar(&b.corpus, "corpus", os.Getenv("NKPL_CORPUS"), "the folder that holds katch/fig10 and katch/networks")
	flag.IntVar(&b.samples, "samples", 40, "how often to repeat each timing")
	filter := flag.String("filter", "", "measure only the rows whose names hold this")
	flag.Parse()
	if b.corpus == "" || b.samples < 1 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	b.corpus = must(filepath.Abs(b.corpus))

	fmt.Println("| | Median | 95th percentile |\n|---|--:|--:|")
	for _, m := range measurements {
		if strings.Contains(m.name, *filter) {
			r := m.measure(&b)
			fmt.Printf("| %s | %s | %s |\n", m.name, r.median, r.p95)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

type timings []time.Duration

func (b *bench) repeat(sample func(i int) time.Duration) (t timings) {
	for i := range b.samples {
		t = append(t, sample(i))
	}
	return t
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

func percentile[T cmp.Ordered](values []T, p int) T {
	return slices.Sorted(slices.Values(values))[(len(values)*p+99)/100-1]
}

func (t timings) row() row {
	return row{milliseconds(percentile(t, 50)), milliseconds(percentile(t, 95))}
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
