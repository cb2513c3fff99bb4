package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	// maxFields keeps a workload to 720 orders.
	maxFields = 6
	// exitLimit is the exit status of a check that ran into a limit.
	exitLimit = 3
)

// FieldOrders compares the automatic field order with every fixed one: on each
// workload, on a copy with its fields renamed, and on a copy with its
// statements reordered. The copies show whether the automatic choice depends on
// anything but the program's meaning.
func (b *Benchmark) FieldOrders(ctx context.Context, workloads []Workload) error {
	t := table{out: b.Out, columns: []string{
		"Workload", "Copy", "Automatic", "Best order", "Best time", "Worst order", "Worst time", "Automatic ÷ best",
	}}
	return b.each(workloads, func(w Workload, path string, _ int) error {
		original, err := readProgram(path)
		if err != nil {
			return err
		}
		if n := len(original.fields()); n < 1 || n > maxFields {
			return fmt.Errorf("trying every order needs 1 to %d fields, and it has %d", maxFields, n)
		}
		report := func(name, path string, p program) error {
			cells, err := b.compareOrders(ctx, path, p.fields())
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return t.row(append([]string{w.Name, name}, cells...)...)
		}
		reportCopy := func(name string, p program) error {
			path := filepath.Join(b.Scratch, "copy.nkpl")
			if err := os.WriteFile(path, p.text(), 0o600); err != nil {
				return err
			}
			return report(name, path, p)
		}
		if err := report("as written", path, original); err != nil {
			return err
		}
		if err := reportCopy("renamed", original.renamed()); err != nil {
			return err
		}
		return reportCopy("reordered", original.reordered())
	})
}

// A candidate is one fixed field order, with its measurements.
type candidate struct {
	order   string
	samples []sample
	// stopped says why the order has no time.
	stopped string
}

// compareOrders times each order of the fields, and returns a row's cells from the
// column "Automatic" onwards.
func (b *Benchmark) compareOrders(ctx context.Context, path string, fields []string) ([]string, error) {
	var automatic []sample
	var candidates []*candidate
	for _, order := range permutations(fields) {
		candidates = append(candidates, &candidate{order: strings.Join(order, ",")})
	}
	for range b.Runs {
		s, err := b.runOurs(ctx, b.Timeout, path)
		if err != nil {
			return nil, err
		}
		automatic = append(automatic, s)
		// A bad order can take hours, so it is stopped once it is clearly not the best.
		cutoff := 10*s.Time + time.Second
		if b.Timeout > 0 {
			cutoff = min(cutoff, b.Timeout)
		}
		for _, c := range candidates {
			if err := b.runCandidate(ctx, c, path, cutoff); err != nil {
				return nil, err
			}
		}
	}
	return bestAndWorst(median(automatic).Time, candidates), nil
}

func (b *Benchmark) runCandidate(ctx context.Context, c *candidate, path string, cutoff time.Duration) error {
	if c.stopped != "" {
		return nil
	}
	s, err := b.runOurs(ctx, cutoff, "--field-order", c.order, path)
	var failed *failedRun
	switch {
	case err == nil:
		c.samples = append(c.samples, s)
	case errors.As(err, &failed) && failed.TimedOut:
		c.stopped = "stopped at " + duration(cutoff)
	case errors.As(err, &failed) && failed.ExitCode == exitLimit:
		c.stopped = "hit a limit"
	default:
		return err
	}
	return nil
}

func (c *candidate) time() time.Duration {
	if c.stopped != "" {
		return math.MaxInt64
	}
	return median(c.samples).Time
}

// bestAndWorst returns the cells that compare the automatic order with the fixed ones.
func bestAndWorst(automatic time.Duration, candidates []*candidate) []string {
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(a.time(), b.time()) })
	best, worst := candidates[0], candidates[len(candidates)-1]
	cells := []string{duration(automatic)}
	for _, c := range []*candidate{best, worst} {
		cells = append(cells, c.order, cmp.Or(c.stopped, duration(c.time())))
	}
	if best.stopped != "" {
		return append(cells, unknown)
	}
	return append(cells, quotient(int64(automatic), int64(best.time()), "×"))
}

func permutations(items []string) [][]string {
	orders := [][]string{nil}
	for _, item := range items {
		var longer [][]string
		for _, order := range orders {
			for i := len(order); i >= 0; i-- {
				longer = append(longer, slices.Insert(slices.Clone(order), i, item))
			}
		}
		orders = longer
	}
	return orders
}
