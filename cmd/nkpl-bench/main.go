// Command nkpl-bench measures nkpl, alone or beside a peer verifier, and prints
// a Markdown table.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"nkpl/cmd/nkpl-bench/internal/bench"
)

const maxRuns = 10_000

type options struct {
	binary, peer, peerTime, corpus, filter string
	runs                                   int
	timeout                                time.Duration
	growth, fieldOrders                    bool
}

func main() {
	bench.ServeLaunch()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := newCommand().ExecuteContext(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "nkpl-bench:", err)
		os.Exit(1)
	}
}

func newCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "nkpl-bench [FILE...]",
		Short: "Measure nkpl, alone or beside a peer verifier",
		Long: `Run "nkpl check" and a peer in turn on the same programs, and print the medians
of time and peak memory as a Markdown table. Every check in them must pass.

The programs are the files given and those of --corpus. With neither, they are
generated.`,
		Example: `  nkpl-bench --nkpl ./nkpl
  nkpl-bench --corpus corpus --peer "katch run" --filter Kdl
  nkpl-bench --growth --filter slicing
  nkpl-bench --field-orders network.nkpl`,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          o.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&o.binary, "nkpl", "nkpl", "the `binary` to measure")
	flags.StringVar(&o.peer, "peer", "", "a `command` that takes a file last; put words with spaces in double quotes")
	flags.StringVar(&o.peerTime, "peer-time", bench.KATchTime,
		"a `regexp` whose group is the seconds that the peer prints; empty to time its process")
	flags.StringVar(&o.corpus, "corpus", "", "a `folder` with KATch's benchmarks in its subfolder katch")
	flags.StringVar(&o.filter, "filter", "", "run only workloads whose name matches this `regexp`, in any case")
	flags.IntVar(&o.runs, "runs", 3, "runs of each command on each workload")
	flags.DurationVar(&o.timeout, "timeout", 10*time.Minute, "the limit for one run; 0 for none")
	flags.BoolVar(&o.growth, "growth", false, "measure ever larger grids and fat trees, per atom")
	flags.BoolVar(&o.fieldOrders, "field-orders", false, "set the automatic field order against every fixed one")
	cmd.MarkFlagsMutuallyExclusive("growth", "field-orders")
	cmd.MarkFlagsMutuallyExclusive("growth", "corpus")
	cmd.MarkFlagsMutuallyExclusive("field-orders", "peer")
	return cmd
}

func (o *options) run(cmd *cobra.Command, files []string) error {
	workloads, err := o.workloads(files)
	if err != nil {
		return err
	}
	b, err := o.benchmark()
	if err != nil {
		return err
	}
	b.Out = cmd.OutOrStdout()
	if b.Scratch, err = os.MkdirTemp("", "nkpl-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.Scratch)
	switch {
	case o.growth:
		return b.Growth(cmd.Context(), workloads)
	case o.fieldOrders:
		return b.FieldOrders(cmd.Context(), workloads)
	}
	return b.Compare(cmd.Context(), workloads)
}

func (o *options) workloads(files []string) ([]bench.Workload, error) {
	var workloads []bench.Workload
	switch {
	case o.growth && len(files) > 0:
		return nil, errors.New("--growth generates its programs, and takes no files")
	case o.growth:
		workloads = bench.Growing()
	case o.corpus != "":
		workloads = bench.Corpus(o.corpus)
	case len(files) == 0 && o.fieldOrders:
		return nil, errors.New("--field-orders needs files or --corpus")
	case len(files) == 0:
		workloads = bench.Generated()
	}
	for _, file := range files {
		workloads = append(workloads, bench.File(file))
	}
	filter, err := regexp.Compile("(?i)" + o.filter)
	if err != nil {
		return nil, fmt.Errorf("--filter: %w", err)
	}
	var kept []bench.Workload
	var names []string
	for _, w := range workloads {
		names = append(names, w.Name)
		if filter.MatchString(w.Name) {
			kept = append(kept, w)
		}
	}
	if len(kept) == 0 {
		return nil, fmt.Errorf("--filter %q matches none of %q", o.filter, names)
	}
	return kept, nil
}

func (o *options) benchmark() (b *bench.Benchmark, err error) {
	if o.runs < 1 || o.runs > maxRuns {
		return nil, fmt.Errorf("--runs must be from 1 to %d, not %d", maxRuns, o.runs)
	}
	if o.timeout < 0 {
		return nil, errors.New("--timeout cannot be negative")
	}
	b = &bench.Benchmark{Runs: o.runs, Timeout: o.timeout}
	if o.peerTime != "" {
		if b.PeerTime, err = regexp.Compile(o.peerTime); err != nil {
			return nil, fmt.Errorf("--peer-time: %w", err)
		}
		if b.PeerTime.NumSubexp() == 0 {
			return nil, errors.New("--peer-time needs a group in parentheses around the seconds")
		}
	}
	if o.peer != "" {
		if b.Peer, err = findCommand(o.peer); err != nil {
			return nil, fmt.Errorf("--peer: %w", err)
		}
	}
	if b.Binary, err = exec.LookPath(o.binary); err != nil {
		return nil, fmt.Errorf("%w; name the binary with --nkpl", err)
	}
	return b, nil
}

// findCommand splits a command at spaces outside double quotes. No shell sees it.
func findCommand(command string) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(command))
	reader.Comma = ' '
	words, err := reader.Read()
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	if err != nil || len(words) == 0 {
		return nil, fmt.Errorf("%q is not a command; double quotes must go around whole words", command)
	}
	words[0], err = exec.LookPath(words[0])
	return words, err
}
